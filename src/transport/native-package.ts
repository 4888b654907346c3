import { UnitRecordError } from '../core/errors.js';

/** Native packages load only when an address needs them, so that mock mode runs where they cannot. */
export async function loadNative<Package>(name: string, load: () => Promise<Package>): Promise<Package> {
  try {
    return await load();
  } catch (cause) {
    throw new UnitRecordError('PACKAGE_MISSING', `the '${name}' package cannot be loaded`, {
      next: "'unitrecord doctor' shows the cause and the fix.",
      cause,
    });
  }
}

/** node-hid's addon loads on first use, so it is used once. */
export async function importHid(): Promise<typeof import('node-hid')> {
  const hid = await import('node-hid');
  await hid.devicesAsync();
  return hid;
}

export interface NativePackage {
  readonly name: string;
  /** The addresses that need it. */
  readonly scheme: string;
  load(): Promise<unknown>;
}

export const NATIVE_PACKAGES: readonly NativePackage[] = [
  { name: 'serialport', scheme: 'serial', load: () => import('serialport') },
  { name: 'usb', scheme: 'usb', load: () => import('usb') },
  { name: 'node-hid', scheme: 'hid', load: importHid },
  { name: 'koffi', scheme: 'st', load: () => import('koffi') },
];

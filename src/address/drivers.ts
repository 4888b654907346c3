import { UnitRecordError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';
import type { DeviceKind } from '../devices/device.js';
import { DEVICE_NOUNS, type Devices } from '../devices/devices.js';
import type { Connect, Driver } from '../devices/drivers/driver.js';

/** The byte-stream drivers, by the name in `driver=`. Each loads only when it is used. */
const DRIVERS: Readonly<Record<string, () => Promise<{ readonly driver: Driver }>>> = {
  unitrecord: () => import('../devices/drivers/native/driver.js'),
  cardread: () => import('../devices/drivers/cardread/driver.js'),
  m600: () => import('../devices/drivers/m600/driver.js'),
  text: () => import('../devices/drivers/printers/text.js'),
  evfu: () => import('../devices/drivers/printers/evfu.js'),
  davfu: () => import('../devices/drivers/printers/davfu.js'),
  kpgolem: () => import('../devices/drivers/kpgolem/driver.js'),
  'pertec-usb': () => import('../devices/drivers/pertec-usb/driver.js'),
  st: () => import('../devices/drivers/st/driver.js'),
};

export function driverName(settings: Settings): string {
  return settings.choice('driver', Object.keys(DRIVERS)) ?? 'unitrecord';
}

export async function loadDriver(settings: Settings): Promise<Driver> {
  return (await DRIVERS[driverName(settings)]()).driver;
}

/** Reads the driver's settings. */
export function connector<Kind extends DeviceKind>(
  kind: Kind,
  driver: Driver,
  settings: Settings,
): Connect<Devices[Kind]> {
  const plan = driver[kind] as ((settings: Settings) => Connect<Devices[Kind]>) | undefined;
  if (plan) return plan(settings);
  const reason = `driver=${driverName(settings)} does not work a ${DEVICE_NOUNS[kind]}`;
  throw new UnitRecordError('BAD_ADDRESS', reason, { next: 'Check the address, or choose another driver.' });
}

import { UnitRecordError } from '../core/errors.js';

/** Native packages load only when an address needs them, so that mock mode runs where they cannot. */
export async function loadNative<Package>(name: string, load: () => Promise<Package>): Promise<Package> {
  try {
    return await load();
  } catch (cause) {
    throw new UnitRecordError('PACKAGE_MISSING', `the '${name}' package cannot be loaded`, {
      next: `Run 'npm install ${name}'; 'unitrecord doctor' shows the cause.`,
      cause,
    });
  }
}

import type { SerialPort } from 'serialport';
import { UnitRecordError } from '../core/errors.js';
import type { Link } from './link.js';
import { loadNative } from './native-package.js';
import { StreamLink } from './stream-link.js';

export interface SerialOptions {
  readonly baud: number;
}

class SerialLink extends StreamLink {
  readonly #port: SerialPort;

  constructor(name: string, port: SerialPort) {
    super(name, port);
    this.#port = port;
  }

  get bytesPerSecond(): number {
    return this.#port.baudRate / 10;
  }

  setBaud(baudRate: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#port.update({ baudRate }, (error) => (error ? reject(openError(error, this.name)) : resolve()));
    });
  }

  protected release(): Promise<void> {
    // The only error is that the port is closed already.
    return new Promise((resolve) => this.#port.close(() => resolve()));
  }
}

/** serialport's errors have no codes, only wording. */
function openError(cause: Error, file: string): UnitRecordError {
  const details = { place: { file }, cause };
  if (/permission denied/i.test(cause.message)) {
    const next = "Join the 'dialout' group and log in again; 'unitrecord doctor' gives the command.";
    return new UnitRecordError('PERMISSION_DENIED', 'permission denied', { ...details, next });
  }
  if (/cannot lock port|busy/i.test(cause.message)) {
    const next = 'Stop the other program, or wait for its job to end.';
    return new UnitRecordError('DEVICE_BUSY', 'another program is using the port', { ...details, next });
  }
  const next = "Plug the adapter in; 'unitrecord devices' lists what is attached.";
  const reason = /no such (file|device)/i.test(cause.message) ? 'there is no such port' : cause.message;
  return new UnitRecordError('DEVICE_NOT_FOUND', reason, { ...details, next });
}

export async function openSerial(path: string, { baud }: SerialOptions): Promise<Link> {
  const { SerialPort } = await loadNative('serialport', () => import('serialport'));
  const name = `serial:${path}`;
  const port = new SerialPort({ path, baudRate: baud, autoOpen: false });
  await new Promise<void>((resolve, reject) =>
    port.open((error) => (error ? reject(openError(error, name)) : resolve())),
  );
  return new SerialLink(name, port);
}

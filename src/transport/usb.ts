// Bulk endpoints through the usb package.
import { UnitRecordError } from '../core/errors.js';
import { deviceBusy, lockDevice, openError } from './device-lock.js';
import type { Link } from './link.js';
import { loadNative } from './native-package.js';
import { PacketLink } from './packet-link.js';
import { type BusDevice, findOnBus, formatUsbIds, listUsbBus, type UsbIdentity } from './usb-bus.js';

/** Long enough that a read seldom runs out in mid-job; short, because closing must wait for one that is pending. */
const READ_MS = 500;
const WRITE_MS = 5000;
const PRINTER_WRITE_MS = 1000;
const CONTROL_MS = 5000;
const PRINTER_CLASS = 7;
const GET_PORT_STATUS = 1;
/** Their packets carry status bytes or need a vendor's set-up, which the kernel's drivers know. */
const SERIAL_BRIDGES = ['ftdi_sio', 'ch341', 'cp210x', 'pl2303'];

/** The package's transfers take a time limit that its types leave out. */
type Handle = Omit<USBDevice, 'transferIn' | 'transferOut' | 'controlTransferIn'> & {
  readonly bus: string;
  readonly address: number;
  transferIn(endpoint: number, length: number, timeout: number): Promise<USBInTransferResult>;
  transferOut(endpoint: number, data: Uint8Array, timeout: number): Promise<USBOutTransferResult>;
  controlTransferIn(
    setup: USBControlTransferParameters,
    length: number,
    timeout: number,
  ): Promise<USBInTransferResult>;
  detachKernelDriver(interfaceNumber: number): Promise<void>;
  attachKernelDriver(interfaceNumber: number): Promise<void>;
};

export interface UsbOptions extends UsbIdentity {
  readonly configuration?: number;
  readonly interface?: number;
}

interface Pipes {
  readonly interfaceNumber: number;
  readonly alternate: USBAlternateInterface;
  readonly output: USBEndpoint;
  /** A one-way printer has none. */
  readonly input?: USBEndpoint;
}

/** The package tells a time-out from other failures only by its wording. */
function timedOut(error: unknown): boolean {
  return /cancelled/i.test(String(error));
}

class UsbLink extends PacketLink {
  readonly portStatus?: () => Promise<number>;
  readonly #handle: Handle;
  readonly #pipes: Pipes;
  readonly #afterwards: () => Promise<void>;
  readonly #listening: Promise<void>;

  constructor(name: string, handle: Handle, pipes: Pipes, afterwards: () => Promise<void>) {
    super(name);
    this.#handle = handle;
    this.#pipes = pipes;
    this.#afterwards = afterwards;
    // Many printer cables have an input endpoint with nothing behind it.
    if (this.#isPrinter) this.portStatus = (): Promise<number> => this.#portStatus();
    this.#listening = pipes.input && !this.#isPrinter ? this.#listen(pipes.input) : Promise.resolve();
  }

  get #isPrinter(): boolean {
    return this.#pipes.alternate.interfaceClass === PRINTER_CLASS;
  }

  /** A time-out does not say how much was sent, so a printer, which may stall for minutes, gets single packets. */
  protected async send(bytes: Uint8Array): Promise<number> {
    const { endpointNumber, packetSize } = this.#pipes.output;
    const [data, limit] = this.#isPrinter
      ? [bytes.slice(0, packetSize), PRINTER_WRITE_MS]
      : [bytes, WRITE_MS];
    try {
      return (await this.#handle.transferOut(endpointNumber, data, limit)).bytesWritten;
    } catch (error) {
      if (this.#isPrinter && timedOut(error)) return 0;
      throw error;
    }
  }

  protected async release(): Promise<void> {
    await this.#listening;
    await this.#afterwards();
  }

  /** One packet a read: a longer read that times out loses what it had, and a shorter one drops the rest. */
  async #listen({ endpointNumber, packetSize }: USBEndpoint): Promise<void> {
    while (!this.inbox.failure) {
      try {
        const { data } = await this.#handle.transferIn(endpointNumber, packetSize, READ_MS);
        if (data?.byteLength) this.inbox.push(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
      } catch (cause) {
        if (/stall/i.test(String(cause)))
          await this.#handle.clearHalt('in', endpointNumber).catch((error) => this.lose(error));
        else if (!timedOut(cause)) this.lose(cause);
      }
    }
  }

  async #portStatus(): Promise<number> {
    const index = this.#pipes.interfaceNumber;
    const setup = {
      requestType: 'class',
      recipient: 'interface',
      request: GET_PORT_STATUS,
      value: 0,
      index,
    } as const;
    try {
      if (this.inbox.failure) throw this.inbox.failure;
      const { data } = await this.#handle.controlTransferIn(setup, 1, CONTROL_MS);
      if (!data?.byteLength) throw new Error('the cable gave no status');
      return data.getUint8(0);
    } catch (cause) {
      this.lose(cause);
      throw this.inbox.failure;
    }
  }
}

function findPipes({ interfaces }: USBConfiguration, wanted: number | undefined): Pipes | undefined {
  for (const { interfaceNumber, alternates } of interfaces) {
    if (interfaceNumber !== (wanted ?? interfaceNumber)) continue;
    // Printer protocol 3 is IEEE 1284.4, which frames its data.
    for (const alternate of alternates.filter(
      (one) => one.interfaceClass !== PRINTER_CLASS || one.interfaceProtocol !== 3,
    )) {
      const [output, input] = ['out', 'in'].map((way) =>
        alternate.endpoints.find(({ type, direction }) => type === 'bulk' && direction === way),
      );
      if (output) return { interfaceNumber, alternate, output, input };
    }
  }
  return undefined;
}

function refuseUnsuitable(found: BusDevice, name: string): void {
  const drivers = found.interfaces.map(({ driver }) => driver ?? '');
  const refuse = (reason: string, next: string): never => {
    throw new UnitRecordError('BAD_ADDRESS', reason, { place: { file: name }, next });
  };
  if (drivers.includes('usbfs')) throw deviceBusy(name);
  if (drivers.some((driver) => SERIAL_BRIDGES.includes(driver))) {
    refuse('this is a serial bridge', `Use serial:${formatUsbIds(found)}.`);
  }
  if (drivers.some((driver) => driver === 'usb-storage' || driver === 'uas')) {
    refuse('this is a storage device', 'For a tape drive behind it, use st:/dev/nst0.');
  }
}

export async function openUsb(options: UsbOptions): Promise<Link> {
  const name = `usb:${formatUsbIds(options)}`;
  // Never listen for the package's hot-plug events: with no bus, that ends the process.
  const { usb } = await loadNative('usb', () => import('usb'));
  const found = findOnBus(options, name);
  refuseUnsuitable(found, name);
  const undo: (() => unknown)[] = [await lockDevice(found.node, name)];
  const afterwards = async (): Promise<void> => {
    // After an unplug each step fails, and the rest must still run.
    for (const step of undo.splice(0).reverse())
      await Promise.resolve()
        .then(step)
        .catch(() => {});
  };
  try {
    const handle = ((await usb.getDevices()) as unknown as Handle[]).find(
      ({ bus, address }) =>
        address === found.address && Number.parseInt(bus, 10) === Number.parseInt(found.port, 10),
    );
    if (handle === undefined) throw new Error('no such device');
    await handle.open();
    undo.push(() => handle.close());

    const configuration = handle.configurations.find(
      (one) =>
        one.configurationValue === (options.configuration ?? one.configurationValue) &&
        findPipes(one, options.interface),
    );
    const pipes = configuration && findPipes(configuration, options.interface);
    if (configuration === undefined || pipes === undefined) {
      throw new UnitRecordError('BAD_ADDRESS', 'the device has no bulk endpoints there', {
        place: { file: name },
        next: "Check configuration= and interface=; 'unitrecord devices' gives its address.",
      });
    }
    const { interfaceNumber, alternate } = pipes;
    if (handle.configuration?.configurationValue !== configuration.configurationValue) {
      await handle.selectConfiguration(configuration.configurationValue);
    }
    const { interfaces } = findOnBus(options, name, listUsbBus());
    if (interfaces.some(({ number, driver }) => number === interfaceNumber && driver !== undefined)) {
      await handle.detachKernelDriver(interfaceNumber);
      undo.push(() => handle.attachKernelDriver(interfaceNumber));
    }
    await handle.claimInterface(interfaceNumber);
    undo.push(() => handle.releaseInterface(interfaceNumber));
    const hasAlternates = configuration.interfaces.some(
      (one) => one.interfaceNumber === interfaceNumber && one.alternates.length > 1,
    );
    if (hasAlternates) await handle.selectAlternateInterface(interfaceNumber, alternate.alternateSetting);
    return new UsbLink(name, handle, pipes, afterwards);
  } catch (cause) {
    await afterwards();
    throw openError(cause, name);
  }
}

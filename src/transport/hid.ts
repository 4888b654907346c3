// A HID-to-UART bridge through node-hid and the kernel's hidraw driver.
import type { HIDAsync } from 'node-hid';
import { UnitRecordError } from '../core/errors.js';
import { lockDevice, openError } from './device-lock.js';
import { HID_BRIDGES, HID_CHIPS, type HidBridge, type HidChip } from './hid-bridges.js';
import type { LineSettings } from './line-settings.js';
import type { Link } from './link.js';
import { importHid, loadNative } from './native-package.js';
import { PacketLink } from './packet-link.js';
import { findOnBus, formatUsbIds, type UsbIdentity } from './usb-bus.js';

export interface HidOptions extends UsbIdentity {
  /** For a bridge whose maker changed its USB numbers. */
  readonly chip?: HidChip;
}

class HidLink extends PacketLink {
  readonly #handle: HIDAsync;
  readonly #bridge: HidBridge;
  readonly #unlock: () => void;
  #line: LineSettings;

  constructor(name: string, handle: HIDAsync, bridge: HidBridge, line: LineSettings, unlock: () => void) {
    super(name);
    this.#handle = handle;
    this.#bridge = bridge;
    this.#line = line;
    this.#unlock = unlock;
    // A listener reads on a thread of its own. A call to `read` would hold writes up behind it.
    handle.on('error', (cause) => this.lose(cause));
    handle.on('data', (report: Uint8Array) => this.inbox.push(bridge.unwrap(report)));
  }

  get bytesPerSecond(): number {
    return this.#line.baud / 10;
  }

  async setBaud(baud: number): Promise<void> {
    const [least, most] = this.#bridge.bauds;
    if (baud < least || baud > most) {
      throw new UnitRecordError('BAD_ADDRESS', `this bridge cannot run at ${baud} baud`, {
        place: { file: this.name },
        next: `Give baud= from ${least} to ${most}.`,
      });
    }
    this.#line = { ...this.#line, baud };
    try {
      for (const report of this.#bridge.configure(this.#line))
        await this.#handle.sendFeatureReport(Buffer.from(report));
    } catch (cause) {
      this.lose(cause);
      throw this.inbox.failure;
    }
  }

  protected async send(bytes: Uint8Array): Promise<number> {
    const data = bytes.subarray(0, this.#bridge.capacity);
    await this.#handle.write(Buffer.from(this.#bridge.wrap(data)));
    return data.length;
  }

  protected async release(): Promise<void> {
    await this.#handle.close().catch(() => {});
    this.#unlock();
  }
}

export async function openHid(options: HidOptions, line: LineSettings): Promise<Link> {
  const ids = formatUsbIds(options);
  const name = `hid:${ids}`;
  const place = { file: name };
  const chip = options.chip ?? HID_CHIPS.find((one) => HID_BRIDGES[one].ids === ids);
  const { HIDAsync } = await loadNative('node-hid', importHid);
  const found = findOnBus(options, name);
  if (chip === undefined) {
    throw new UnitRecordError('BAD_ADDRESS', 'this is no HID bridge that is known by its numbers', {
      place,
      next: `Add chip=${HID_CHIPS.join(' or chip=')}.`,
    });
  }
  // With both of an FT260's functions on, the UART is the second interface.
  const { hidraw, driver } = found.interfaces.at(-1) ?? {};
  if (hidraw === undefined) {
    throw new UnitRecordError(
      'DEVICE_NOT_FOUND',
      `the device has no hidraw node (kernel driver: ${driver ?? 'none'})`,
      {
        place,
        next: "Run 'unitrecord doctor'.",
      },
    );
  }
  const unlock = await lockDevice(found.node, name);
  let link: HidLink | undefined;
  try {
    link = new HidLink(name, await HIDAsync.open(hidraw), HID_BRIDGES[chip], line, unlock);
    await link.setBaud(line.baud);
    return link;
  } catch (cause) {
    if (link) await link.close();
    else unlock();
    throw openError(cause, name);
  }
}

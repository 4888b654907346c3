import { ByteQueue } from '../../core/byte-queue.js';
import type { Settings } from '../../core/settings.js';
import type { AdapterPort, SimulatedAdapter } from '../adapter.js';
import type { Machine } from '../machines/machine.js';
import { type Steps, Task } from '../task.js';

/** What a boot loader, or a line that floats, might send. */
const BOOT_NOISE = Uint8Array.of(0x00, 0xff, 0xf8, 0x3d, 0x21, 0x83, 0x0d, 0x0a, 0x80);

/** `boot=`: for how many milliseconds the board is deaf once it is opened or reset. It then sends noise. */
export function bootTime(settings: Settings): number {
  return 1000 * (settings.number('boot', 0, 60) ?? 0);
}

/** Simulated firmware that is one loop over the bytes from its host. */
export abstract class Firmware implements SimulatedAdapter {
  protected readonly port: AdapterPort;
  protected readonly input = new ByteQueue();
  readonly #bootMs: number;
  #deaf = false;
  #task: Task;

  constructor(machine: Pick<Machine<string>, 'whenAttended'>, port: AdapterPort, bootMs: number) {
    this.port = port;
    this.#bootMs = bootMs;
    this.#task = this.#start();
    machine.whenAttended(() => this.#task.wake());
  }

  receive(bytes: Uint8Array): void {
    if (this.#deaf) return;
    this.input.push(bytes);
    this.#task.wake();
  }

  reset(): void {
    this.#task.stop();
    this.input.take();
    this.#task = this.#start();
  }

  /** Runs from power-on, and keeps whatever a reset must forget in its own variables. */
  protected abstract main(): Steps;

  protected *bytes(count: number): Steps<Uint8Array> {
    yield () => this.input.length >= count;
    return this.input.take(count);
  }

  #start(): Task {
    this.#deaf = this.#bootMs > 0;
    return new Task(this.port.timeline, this.#boot());
  }

  *#boot(): Steps {
    if (this.#deaf) {
      yield this.#bootMs;
      this.port.send(BOOT_NOISE);
      this.#deaf = false;
    }
    yield* this.main();
  }
}

import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const GUEST_TOOLS = ['qemu-system-x86_64', 'cpio', 'kmod', 'apt-get'];

const share = (tag: string, path: string) => [
  '-virtfs',
  `local,path=${path},mount_tag=${tag},security_model=none,readonly=on,multidevs=remap`,
];

/** A virtual machine with Debian's kernel, this machine's Node and the project. It has no network. */
export async function bootGuest() {
  execFileSync('bash', ['test/usb/build-guest.sh'], { stdio: 'inherit' });
  const folder = mkdtempSync(join(tmpdir(), 'unitrecord-usb-'));
  /** Connecting to one of these plugs a device in. */
  const sockets = { redir: join(folder, 'redir'), ftdi: join(folder, 'ftdi') };
  const qemu = spawn('qemu-system-x86_64', [
    ...'-accel tcg -cpu qemu64 -smp 1 -m 1024 -nodefaults -display none -no-reboot -nic none -serial null'.split(
      ' ',
    ),
    ...'-kernel .cache/usb-guest/vmlinuz -initrd .cache/usb-guest/initrd -device qemu-xhci'.split(' '),
    // Unlike the emulated UART, this port loses nothing under load.
    ...'-device virtio-serial-pci -chardev stdio,id=shell -device virtserialport,chardev=shell'.split(' '),
    ...['-append', 'console=ttyS0 loglevel=1 panic=-1 mitigations=off'],
    ...share('usr', '/usr'),
    ...share('node', dirname(realpathSync(process.execPath))),
    ...share('project', resolve('.')),
    ...Object.entries(sockets).flatMap(([id, path]) => [
      '-chardev',
      `socket,id=${id},path=${path},server=on,wait=off`,
    ]),
    ...'-device usb-redir,chardev=redir -device usb-serial,chardev=ftdi,serial=FT1'.split(' '),
  ]);

  let printed = '';
  let ended = false;
  let wake = () => {};
  for (const stream of [qemu.stdout, qemu.stderr]) {
    stream.on('data', (chunk) => {
      printed += chunk;
      wake();
    });
  }
  qemu.on('close', () => {
    ended = true;
    wake();
  });

  async function result() {
    for (;;) {
      const match = /== exit (\d+)\r?\n/.exec(printed);
      if (match) {
        const output = printed.slice(0, match.index).trim();
        printed = printed.slice(match.index + match[0].length);
        return { status: Number(match[1]), output };
      }
      if (ended) throw new Error(`the virtual machine has stopped:\n${printed}`);
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  }

  /** Runs one line of shell as root. `unitrecord` itself runs as an ordinary user. */
  function run(line: string) {
    qemu.stdin.write(`timeout 100 sh -c '${line.replaceAll("'", "'\\''")}'\n`);
    return result();
  }

  async function must(line: string) {
    const { status, output } = await run(line);
    if (status !== 0) throw new Error(`${line}\nexited with ${status}:\n${output}`);
    return output;
  }

  await result();
  return {
    sockets,
    run,
    must,
    bytes: async (file: string) => new Uint8Array(Buffer.from(await must(`base64 ${file}`), 'base64')),
    stop() {
      qemu.kill('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Guest = Awaited<ReturnType<typeof bootGuest>>;

// Options that several commands share, so that each is spelled and explained once.
import { type Command, InvalidArgumentError, Option } from 'commander';

export interface DeviceFlags {
  readonly trace?: string;
  readonly config?: string;
  readonly patience?: number;
}

/** For every command that can be given a machine. */
export function addDeviceOptions(command: Command): Command {
  return command
    .option(
      '--patience <seconds>',
      'how long to wait when the machine needs a person (default: 60, or no limit on a terminal)',
      wholeNumber(0),
    )
    .option('--trace <file>', 'record the traffic with the adapter')
    .option('--config <file>', 'the configuration file that defines @names');
}

export function forceOption(what = 'an existing output file'): Option {
  return new Option('--force', `overwrite ${what}`);
}

export function encodingOption(): Option {
  return new Option(
    '--encoding <name>',
    'the code page of a text input that is not Unicode, such as windows-1252',
  );
}

/** An option whose value is one of `names`, in any letter case. */
export function choiceOption(flags: string, description: string, names: readonly string[]): Option {
  return new Option(flags, description).choices(names).argParser((text: string) => {
    const name = names.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
    if (name === undefined) throw new InvalidArgumentError(`Use one of: ${names.join(', ')}.`);
    return name;
  });
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^[-+]?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `from ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** Each line is given without the leading `unitrecord`. */
export function addExamples(command: Command, ...lines: readonly string[]): Command {
  const heading = lines.length === 1 ? 'Example' : 'Examples';
  return command.addHelpText(
    'after',
    `\n${heading}:\n${lines.map((line) => `  unitrecord ${line}`).join('\n')}`,
  );
}

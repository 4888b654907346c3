// The contents of SYS.URCINIT: Honeywell Level 64 (AQ59), section II.
import { fromHex } from '../../core/bytes.js';
import { UnitRecordError } from '../../core/errors.js';

export const ITEM_NOUNS = {
  C: 'translation table',
  F: 'form',
  V: 'VFU',
  P: 'print test',
  B: 'belt',
  K: 'printer character set',
} as const;

export type ItemType = keyof typeof ITEM_NOUNS;

export interface Item {
  /** Up to eight characters. */
  readonly name: string;
  readonly type: ItemType;
  /** The name of the next item in the chain. */
  readonly link?: string;
  readonly data: Uint8Array;
}

export function isItemType(letter: unknown): letter is ItemType {
  return typeof letter === 'string' && Object.hasOwn(ITEM_NOUNS, letter);
}

/** Section III, examples 1 to 3. */
const PRE_STORED: readonly Item[] = [
  { name: 'GSTD', type: 'F', link: 'GVFUSTD', data: fromHex('0042000000050000003D06') },
  { name: 'GVFUSTD', type: 'V', data: fromHex('0705FF083D') },
  { name: '0000', type: 'F', link: 'H_DF_VFU', data: fromHex('0042000000050000003C06') },
  { name: '001', type: 'F', link: 'H_DF_VFU', data: fromHex('0042000000050000003C08') },
  { name: 'H_DF_VFU', type: 'V', data: fromHex('0105FF020AFF0328') },
  { name: 'GALL', type: 'F', link: 'GALLVFU', data: fromHex('0042000000050000003D06') },
  { name: 'GALLVFU', type: 'V', data: fromHex('0110FF0216FF031CFF0422FF0528FF062EFF0705FF083D') },
];

/** A site's own items, over the pre-stored ones. An own item hides a pre-stored one of its name and type. */
export class Library {
  /** In the order of their creation. */
  readonly own: readonly Item[];

  constructor(own: readonly Item[] = []) {
    this.own = own;
  }

  get items(): Item[] {
    const hidden = (stored: Item): boolean =>
      this.own.some(({ name, type }) => name === stored.name && type === stored.type);
    return [...PRE_STORED.filter((stored) => !hidden(stored)), ...this.own];
  }

  find(type: ItemType, name: string): Item | undefined {
    const ofType = this.items.filter((item) => item.type === type);
    return (
      ofType.find((item) => item.name === name) ?? ofType.find((item) => item.name === name.toUpperCase())
    );
  }

  /** `from` is the item whose link is being followed. */
  get(type: ItemType, name: string, from?: Item): Item {
    const item = this.find(type, name);
    if (item) return item;
    const linked = from ? `, to which ${ITEM_NOUNS[from.type]} ${from.name} is linked` : '';
    const known = this.items.filter((other) => other.type === type).map((other) => other.name);
    throw new UnitRecordError('BAD_INPUT', `the library has no ${ITEM_NOUNS[type]} '${name}'${linked}`, {
      next: `${known.length > 0 ? `Use one of ${known.join(', ')}, or create` : 'Create'} it with 'unitrecord urinit'.`,
    });
  }

  /** An item and those of its type that follow it by links. */
  chain(first: Item): Item[] {
    const chain = [first];
    for (let item = first; item.link !== undefined; ) {
      item = this.get(first.type, item.link, item);
      if (chain.includes(item)) {
        throw new UnitRecordError(
          'BAD_INPUT',
          `the links from ${ITEM_NOUNS[first.type]} ${first.name} run in a circle`,
          {
            next: `Update ${chain[chain.length - 1].name} to have no link.`,
          },
        );
      }
      chain.push(item);
    }
    return chain;
  }
}

// Prints firmware-protocol/unitrecord_protocol.h from the built constants.
import * as constants from '../dist/firmware-protocol/constants.js';

const upper = (name) => name.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase();
const hex = (value, digits) => `0x${value.toString(16).toUpperCase().padStart(digits, '0')}u`;
const define = (name, value) => `#define ${`UR_${name}`.padEnd(32)} ${value}`;

const entries = Object.entries(constants);
const numbers = entries
  .filter(([, value]) => typeof value === 'number')
  .map(([name, value]) => define(name, /FLAG|ESCAPE/.test(name) ? hex(value, 2) : `${value}u`));
const groups = entries
  .filter(([, value]) => typeof value === 'object')
  .map(([group, members]) => {
    const digits = Object.values(members).some((value) => value > 0xff) ? 4 : 2;
    return Object.entries(members).map(([name, value]) =>
      define(`${upper(group)}_${name}`, hex(value, digits)),
    );
  });

const sections = [
  [
    '/* The unitrecord adapter protocol; README.md gives the meanings.',
    " * Generated from constants.ts by 'npm run build:header'. Do not edit. */",
    '#ifndef UNITRECORD_PROTOCOL_H',
    '#define UNITRECORD_PROTOCOL_H',
  ],
  numbers,
  ...groups,
  ['#endif'],
];
console.log(sections.map((lines) => lines.join('\n')).join('\n\n'));

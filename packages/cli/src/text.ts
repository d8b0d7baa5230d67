/** What a terminal obeys or hides: controls, bidirectional and zero-width marks, line breaks. */
const unprintable = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu

export const escapeUnits = (character: string): string =>
  character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** Text from outside, as one line that a terminal can only display. */
export const printable = (text: string): string => text.replace(unprintable, escapeUnits)

/** JSON that is as safe to display, and parses to the very same value. */
export const jsonLines = (value: unknown): string[] =>
  JSON.stringify(value, null, 2).split('\n').map(printable)

export const count = (amount: number, noun: string): string =>
  `${amount} ${noun}${amount === 1 ? '' : 's'}`

export const messageOf = (thrown: unknown): string =>
  thrown instanceof Error ? thrown.message : String(thrown)

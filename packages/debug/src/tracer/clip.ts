/** The start of a text. It is a copy, since V8's slices keep the whole original alive. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : [...text.slice(0, length), '…'].join('')
}

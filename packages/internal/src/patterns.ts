export const isPattern = (name: string): boolean => name.includes('*')

/** Whether `pattern` covers `name`. It scans once, so no pattern can make it backtrack. */
export function matches(pattern: string, name: string): boolean {
  // Most patterns fail on the text before their first `*`, which costs no allocation to find out.
  let position = 0
  while (pattern[position] !== '*' && position < pattern.length) {
    if (pattern.charCodeAt(position) !== name.charCodeAt(position++)) return false
  }
  const [, ...middle] = pattern.split('*')
  const tail = middle.pop()
  if (tail === undefined) return pattern === name

  for (const part of middle) {
    position = name.indexOf(part, position)
    if (position < 0) return false
    position += part.length
  }
  return position <= name.length - tail.length && name.endsWith(tail)
}

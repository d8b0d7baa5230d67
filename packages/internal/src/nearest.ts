/** The candidate that the fewest edits turn `name` into. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let least = Infinity
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue
    const edits = editDistance(name, candidate)
    if (edits < least) [best, least] = [candidate, edits]
  }
  return best
}

/** How many letters must be added, dropped, replaced or swapped with a neighbour. */
export function editDistance(a: string, b: string): number {
  let twoAbove: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let line = 0; line < a.length; line++) {
    const row = [line + 1]
    for (let column = 0; column < b.length; column++) {
      const isSwap = line > 0 && a[line] === b[column - 1] && a[line - 1] === b[column]
      const swap = isSwap ? twoAbove[column - 1]! + 1 : Infinity
      const replace = above[column]! + (a[line] === b[column] ? 0 : 1)
      row.push(Math.min(swap, replace, above[column + 1]! + 1, row[column]! + 1))
    }
    ;[twoAbove, above] = [above, row]
  }
  return above[b.length]!
}

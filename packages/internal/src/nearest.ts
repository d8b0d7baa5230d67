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

/** Levenshtein's distance, one row at a time. */
export function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (const letter of a) {
    let left = Infinity
    row = row.map((above, column, previous) => {
      const diagonal = (previous[column - 1] ?? Infinity) + (letter === b[column - 1] ? 0 : 1)
      return (left = Math.min(above + 1, left + 1, diagonal))
    })
  }
  return row[b.length] ?? 0
}

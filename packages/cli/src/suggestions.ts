import { editDistance } from '@hookline/internal'

const MOST_SUGGESTIONS = 3

/** A sentence, with a space before it, that offers the names near `name`. Empty if none is. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const typed = name.toLowerCase()
  const tolerance = Math.min(3, Math.ceil(typed.length / 3))
  const near = [...new Set(candidates)]
    .map((candidate) => ({ candidate, edits: editDistance(typed, candidate.toLowerCase()) }))
    .filter(({ candidate, edits }) => edits <= tolerance || candidate.toLowerCase().includes(typed))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ candidate }) => `"${candidate}"`)
  return near.length > 0 ? ` Did you mean ${near.join(' or ')}?` : ''
}

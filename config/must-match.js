import { globSync } from 'tinyglobby'
import { root } from '../scripts/project.js'

/**
 * Returns the patterns, having checked that each one finds a file that no `!pattern` leaves out.
 * A tool that is given a stale path would do less, and still pass.
 * @param {...string} patterns From the root.
 */
export function mustMatch(...patterns) {
  const exclusions = patterns.filter((pattern) => pattern.startsWith('!'))
  for (const pattern of patterns.filter((pattern) => !exclusions.includes(pattern))) {
    if (globSync([pattern, ...exclusions], { cwd: root }).length === 0) {
      throw new Error(`No file matches "${pattern}". If it has moved, correct the configuration.`)
    }
  }
  return patterns
}

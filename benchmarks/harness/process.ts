import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { root } from '../../scripts/project.js'
import { median } from './measure.js'
import type { Figures } from './suite.ts'
import { runNode } from './turns.ts'

/** Inside the package, so that 'hookline' resolves to dist/. */
export const scratch = join(root, '.scratch/bench')

const prelude = `import * as measure from '${new URL('measure.js', import.meta.url).href}'\n`

/** Flags for `measure.heap`, which V8's own housekeeping would move by hundreds of kilobytes. */
export const STEADY_HEAP = ['--single-threaded', '--no-flush-bytecode']

export interface ProcessOptions {
  /** For Node, beside `--expose-gc`. */
  flags?: string[]
  /** Runs this many processes and takes medians, for what happens only once in a process. */
  processes?: number
}

/**
 * Runs JavaScript in a new Node process, with `measure` in scope, and gives what it passed to
 * `measure.report`. The file stays, as .scratch/bench/<name>.js, to be read or profiled.
 */
export async function runInProcess(
  name: string,
  source: string,
  { flags = [], processes = 1 }: ProcessOptions = {},
): Promise<Figures> {
  const file = join(scratch, `${name.replace(/[^\w/-]+/g, '-')}.js`)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, prelude + source)

  const runs: Figures[] = []
  while (runs.length < processes) {
    const { lines, stderr } = await runNode(['--expose-gc', ...flags, file])
    if (stderr) console.error(`${name}: ${stderr.trim()}`)
    const line = /^figures: (.*)$/m.exec(lines.join('\n'))?.[1]
    if (!line) throw new Error(`${relative(root, file)} ended without calling measure.report.`)
    runs.push(JSON.parse(line) as Figures)
  }
  const keys = Object.keys(runs[0] ?? {})
  return Object.fromEntries(keys.map((key) => [key, median(runs.map((run) => run[key] ?? NaN))]))
}

/**
 * A shared machine can run twice as fast in one second as in the next. So the processes of cells that
 * are compared take their samples in turns, and all meet the same conditions.
 */
import { AsyncLocalStorage } from 'node:async_hooks'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import type { Writable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { root } from '../../scripts/project.js'
import { END_OF_TURN, TAKES_TURNS } from './measure.js'

const heats = new AsyncLocalStorage<{ lastInLine: Promise<void> }>()

/** Starts all of `runs`. Of the processes that they start, only one runs at a time. */
export function inTurns<Result>(runs: (() => Promise<Result>)[]): Promise<Result[]> {
  return heats.run({ lastInLine: Promise.resolve() }, () => Promise.all(runs.map((run) => run())))
}

/** Resolves when all who asked earlier have had their turn. Gives the function that ends this one. */
function waitForTurn(): Promise<() => void> {
  const heat = heats.getStore() ?? { lastInLine: Promise.resolve() }
  return new Promise((begin) => {
    heat.lastInLine = heat.lastInLine.then(() => new Promise((end) => begin(end)))
  })
}

/** Runs Node, and gives what it printed. Rejects if it fails. */
export async function runNode(args: string[]): Promise<{ lines: string[]; stderr: string }> {
  let endTurn = await waitForTurn()
  try {
    const env = { ...process.env, [TAKES_TURNS]: 'true' }
    const child = spawn(process.execPath, args, { cwd: root, env, stdio: Array(4).fill('pipe') })
    const go = child.stdio[3] as Writable
    const ended = Promise.all([text(child.stderr), once(child, 'close')])
    const lines: string[] = []
    for await (const line of createInterface(child.stdout)) {
      if (line === END_OF_TURN) {
        endTurn()
        endTurn = await waitForTurn()
        go.write('\n')
      } else {
        lines.push(line)
      }
    }
    const [stderr] = await ended
    if (child.exitCode !== 0) throw new Error(`node ${args.join(' ')} failed.\n${stderr}`)
    return { lines, stderr }
  } finally {
    endTurn()
  }
}

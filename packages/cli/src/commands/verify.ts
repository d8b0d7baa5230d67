import type { Problem } from '@hookline/core'
import type { Command } from '../command.ts'
import { NO_LISTENERS } from '../notes.ts'
import { differences } from '../snapshot/differences.ts'
import { readSnapshot } from '../snapshot/file.ts'
import { green, red } from '../style.ts'
import { table } from '../table.ts'
import { count, jsonLines, printable } from '../text.ts'

export const verify: Command = async (listings, { json, checks, against, tell }) => {
  const stored = against === undefined ? undefined : await readSnapshot(against)

  // The counts give away a check that passed only because it looked at nothing. They are taken
  // first, so that listeners which a start-up adds meanwhile do not count as checked.
  const listeners = Object.values(await listings.table()).flat()
  const points = (await listings.services()).flatMap(({ methods }) => methods)

  const problems: Problem<string>[] = await listings.problems(checks)
  if (listeners.length === 0) {
    if (checks.strict) problems.push({ code: 'NO_LISTENERS', message: NO_LISTENERS, warning: true })
    else tell(NO_LISTENERS)
  }

  if (stored && problems.some(({ code }) => code === 'ORDER_CYCLE')) {
    tell(`${against} was not compared, since listeners in a cycle have no order.`)
  } else if (stored) {
    const messages = differences(stored, await listings.runOrder())
    problems.push(...messages.map((message) => ({ code: 'SNAPSHOT_DIFFERS', message })))
  }

  const exitCode = problems.length > 0 ? 1 : 0
  if (json) return { lines: jsonLines(problems), exitCode }

  const checked = `${count(listeners.length, 'listener')} and ${count(points.length, 'hook point')}`
  if (listeners.length === 0 && exitCode === 0) return { lines: [`Checked ${checked}.`] }
  if (exitCode === 0) return { lines: [green(`No problems in ${checked}.`)] }

  const lines = table(problems, [
    { title: 'CODE', cell: ({ code }) => code, style: red },
    { title: 'PROBLEM', cell: ({ message }) => message },
  ])
  lines.push('', `${count(problems.length, 'problem')} in ${checked}.`)
  if (problems.some(({ code }) => code === 'SNAPSHOT_DIFFERS')) {
    lines.push(printable(`If you meant these changes, renew ${against} with "hookline snapshot".`))
  }
  return { lines, exitCode }
}

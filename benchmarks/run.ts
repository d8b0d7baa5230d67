/** The command behind `npm run bench`. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { format, resolveConfig } from 'prettier'
import { root } from '../scripts/project.js'
import { verdict, withExcerpts, withReport } from './harness/page.ts'
import type { Cell, Figures, Options, Report, Suite } from './harness/suite.ts'
import { number } from './harness/table.ts'
import { inTurns } from './harness/turns.ts'
import { suites } from './suites.ts'

const usage = `npm run bench -- [SUITE...] [--filter REGEX] [--quick] [--write]

  SUITE     ${suites.map(({ name }) => name).join(', ')}. Default: all
  --filter  only the cells whose names match; writes nothing
  --quick   measures briefly; writes nothing
  --write   lets a quick run write results.md, marked as rough`

function inHeats(cells: Cell[]): Cell[][] {
  const heats: Cell[][] = []
  for (const cell of cells) {
    const last = heats.at(-1)
    if (cell.heat && cell.heat === last?.[0]?.heat) last.push(cell)
    else heats.push([cell])
  }
  return heats
}

async function measure(suite: Suite, cells: Cell[], options: Options): Promise<Report> {
  const results = new Map<string, Figures>()
  const width = Math.max(...cells.map(({ name }) => name.length))
  const run = async (cell: Cell): Promise<void> => {
    const figures = await cell.run()
    results.set(cell.name, figures)
    const count = `${results.size}`.padStart(`${cells.length}`.length)
    const shown = Object.entries(figures).map(([key, value]) => `${key} ${number(value)}`)
    console.log(
      `${suite.name} ${count}/${cells.length}  ${cell.name.padEnd(width)}  ${shown.join(', ')}`,
    )
  }
  for (const heat of inHeats(cells)) {
    await (heat[1] ? inTurns(heat.map((cell) => () => run(cell))) : run(heat[0]!))
  }

  const report = suite.report((cell, key) => results.get(cell)?.[key] ?? NaN, options)
  for (const target of report.targets ?? []) {
    if (Number.isNaN(target.value)) continue
    console.log(`${verdict(target).padEnd(8)}${target.what}: ${target.shown} (${target.goal})`)
  }
  return report
}

async function rewrite(page: string, change: (text: string) => string): Promise<void> {
  const filepath = join(root, page)
  const style = { ...(await resolveConfig(filepath)), filepath }
  writeFileSync(filepath, await format(change(readFileSync(filepath, 'utf8')), style))
}

async function publish(suite: Suite, report: Report, options: Options): Promise<void> {
  await rewrite('benchmarks/results.md', (it) => withReport(it, suites, suite, report, options))
  // Only results.md marks each of its sections as rough.
  for (const page of options.quick ? [] : ['docs/performance.md', 'README.md']) {
    await rewrite(page, (it) => withExcerpts(it, report))
  }
  for (const [name, image] of Object.entries(report.images ?? {})) {
    writeFileSync(join(root, 'docs', name), image)
  }
  console.log(`Wrote the figures of "${suite.title}"`)
}

async function main(): Promise<void> {
  const flag = { type: 'boolean', default: false } as const
  const { values, positionals: names } = parseArgs({
    options: { filter: { type: 'string' }, quick: flag, write: flag, help: flag },
    allowPositionals: true,
  })
  if (values.help) return console.log(usage)
  const unknown = names.find((name) => !suites.some((suite) => suite.name === name))
  if (unknown) throw new Error(`There is no suite "${unknown}".\n\n${usage}`)
  if (values.write && values.filter) throw new Error('A filtered run cannot --write: it has gaps.')

  const options = { quick: values.quick }
  const filter = new RegExp(values.filter ?? '')
  const chosen = suites
    .filter(({ name }) => names.length === 0 || names.includes(name))
    .map((suite) => ({ suite, cells: suite.cells(options).filter((it) => filter.test(it.name)) }))
    .filter(({ cells }) => cells.length > 0)
  if (chosen.length === 0) throw new Error(`No cell's name matches ${filter}.`)

  for (const { suite, cells } of chosen) {
    const report = await measure(suite, cells, options)
    if (values.write || !(values.filter || values.quick)) await publish(suite, report, options)
  }
}

try {
  await main()
} catch (error) {
  console.error(`\n${error instanceof Error ? error.message : error}`)
  process.exitCode = 1
}

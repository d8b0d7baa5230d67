/** Rewrites the marked parts of a page, and leaves the rest as it is. */
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os'
import type { Options, Report, Suite, Target } from './suite.ts'
import { table } from './table.ts'

export function verdict({ value, limit }: Target): string {
  return value <= limit ? 'met' : 'missed'
}

/** The page with one suite's section and targets replaced. `suites` gives the order of targets. */
export function withReport(
  page: string,
  suites: readonly Suite[],
  suite: Suite,
  report: Report,
  options: Options,
): string {
  const oldRows = (part('targets').exec(page)?.[1] ?? '')
    .split('\n')
    .map((line) => line.split('|').map((text) => text.trim()))
    .map((columns) => columns.slice(1, -1))
  const newRows = (report.targets ?? []).map((target) => {
    const result = verdict(target) === 'met' ? 'met' : '**missed**'
    return [target.what, target.goal, target.shown, result, link(suite)]
  })
  const rows = suites.flatMap((it) =>
    it === suite ? newRows : oldRows.filter((row) => row.at(-1) === link(it)),
  )

  const targets = table(['What', 'Target', 'Measured', 'Result', 'Section'], rows)
  const section = `## ${suite.title}\n\n${report.markdown.trim()}\n\n${origin(options, suite)}`
  return replace(replace(page, 'targets', targets), suite.name, section)
}

/** The page with each of its marked parts replaced that the report has an excerpt for. */
export function withExcerpts(page: string, { excerpts = {} }: Report): string {
  return Object.entries(excerpts)
    .filter(([name]) => part(name).test(page))
    .reduce((text, [name, excerpt]) => replace(text, name, excerpt.trim()), page)
}

function part(name: string): RegExp {
  return new RegExp(`<!-- bench:${name} -->(.*?)<!-- /bench:${name} -->`, 's')
}

/** A part that the page lacks goes at its end. */
function replace(page: string, name: string, text: string): string {
  const marked = `<!-- bench:${name} -->\n\n${text}\n\n<!-- /bench:${name} -->`
  return part(name).test(page) ? page.replace(part(name), () => marked) : `${page}\n${marked}\n`
}

function link({ title }: Suite): string {
  const anchor = title.toLowerCase().replace(/[^\w -]/g, '')
  return `[${title}](#${anchor.replaceAll(' ', '-')})`
}

/** Read before anything runs, since a suite's own workers and servers raise the load. */
const isBusy = (loadavg()[0] ?? 0) > availableParallelism()

function machine(): string {
  const hardware = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`
  return `${hardware}, ${process.platform} ${process.arch}, Node ${process.versions.node}`
}

/** Says how the figures of a suite, or of all suites, were measured, and why they may be rough. */
export function origin({ quick }: Options, suite?: Suite): string {
  const flags = [suite?.name, quick && '--quick'].filter(Boolean)
  const command = ['npm run bench', ...(flags.length > 0 ? ['--', ...flags] : [])].join(' ')
  return [
    `Measured by \`${command}\` on ${machine()}.`,
    quick && 'A quick run gives rough figures.',
    isBusy && 'The machine was busy with other work, so do not rely on these times.',
  ]
    .filter(Boolean)
    .join('\n')
}

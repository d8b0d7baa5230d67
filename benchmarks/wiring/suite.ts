import { runInProcess } from '../harness/process.ts'
import type { Options, Suite } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { worst } from '../harness/worst.ts'
import { layouts, program } from './programs.ts'

const [FEW, MANY] = [400, 1600]
const samples = ({ quick }: Options): number => (quick ? 3 : 7)

export const wiring: Suite = {
  name: 'wiring',
  title: 'Loading and saving a wiring',

  cells: (options) =>
    Object.entries(layouts).flatMap(([layoutName, layout]) =>
      [FEW, MANY].map((count) => {
        const name = `${layoutName}/${count}`
        const source = program(layout, count, samples(options))
        return { name, run: () => runInProcess(`wiring/${name}`, source) }
      }),
    ),

  report(figure, options) {
    const rows = Object.entries(layouts).flatMap(([name, { title }]) =>
      ['load', 'save'].map((step) => {
        const [few, many] = [figure(`${name}/${FEW}`, step), figure(`${name}/${MANY}`, step)]
        return { label: `${step} ${title}`, few, many, ratio: many / few }
      }),
    )
    return {
      targets: [
        {
          what: 'Four times the resources: time to load or save their wiring, worst case',
          goal: 'linear, taken as at most 6 (quadratic is 16)',
          limit: 6,
          ...worst(rows.map((it) => [it.label, it.ratio])),
        },
      ],
      markdown: `
Milliseconds to start from a [wiring file](../docs/plugins.md), and to save a wiring in which every entry has changed.
Each resource has five methods and entries of its own. A save includes flushing the file to disk. Each figure
is the median of ${samples(options)} samples.

${table(
  ['For each resource', `${number(FEW)} resources`, `${number(MANY)} resources`, 'Ratio'],
  rows.map(({ label, few, many, ratio }) => [label, few, many, ratio]),
)}`,
    }
  },
}

import { runInProcess } from '../harness/process.ts'
import type { Suite, Target } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { timing } from '../harness/timing.ts'
import { worst } from '../harness/worst.ts'
import { program, sides } from './programs.ts'

const counts = [1000, 10_000]
const label = (count: number): string => `${count.toLocaleString('en')} albums`

export const serializer: Suite = {
  name: 'serializer',
  title: 'The serializer',

  cells: (options) =>
    counts.flatMap((count) =>
      Object.entries(sides).map(([sideName, side]) => {
        const name = `${count}/${sideName}`
        const source = program(side, count, timing(options))
        return { name, heat: 'all', run: () => runInProcess(`serializer/${name}`, source) }
      }),
    ),

  report(figure) {
    const ms = (count: number, side: string): number => figure(`${count}/${side}`, 'ms')
    const share = (side: string): Pick<Target, 'value' | 'shown'> =>
      worst(counts.map((it) => [label(it), ms(it, side) / ms(it, 'transformer')]))
    const growth = ms(10_000, 'hookline') / ms(1000, 'hookline')
    const rows = Object.entries(sides).map(([side, { title }]) => [
      title,
      ...counts.map((count) => ms(count, side)),
    ])
    return {
      markdown: [
        'Milliseconds to [serialize](../docs/serializer.md) albums of ten keys: among them a date, nested ' +
          'plain data, a cover, and references to two genres and an artist, whose password is ' +
          'excluded. That is 22 steps an album. Every side must give the same JSON.',
        table(['Side', ...counts.map(label)], rows),
      ].join('\n\n'),
      targets: [
        {
          what: "Serializing, as a share of class-transformer's time",
          goal: 'at most a third',
          limit: 1 / 3,
          ...share('hookline'),
        },
        {
          what: 'The same with a listener on each step',
          goal: 'at most 1',
          limit: 1,
          ...share('listeners'),
        },
        {
          what: 'Serializing ten times the records, as a multiple of the time',
          goal: 'about 10, at most 13',
          limit: 13,
          value: growth,
          shown: number(growth),
        },
      ],
    }
  },
}

import { runInProcess, STEADY_HEAP } from '../harness/process.ts'
import type { Cell, Options, Suite, Target } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { timing } from '../harness/timing.ts'
import { feathersProgram, memoryProgram, program, shapes, tools } from './programs.ts'

const settings = ['production', 'tracer'] as const
const LIMITS = { production: 3, tracer: 6 }

const callCounts = ({ quick }: Options): [few: number, many: number] =>
  quick ? [30_000, 100_000] : [100_000, 1_000_000]

const cell = (name: string, source: string, flags?: string[]): Cell => ({
  name,
  run: () => runInProcess(`tracing/${name}`, source, { flags }),
})

export const tracing: Suite = {
  name: 'tracing',
  title: 'The tracer and spans',

  cells: (options) => [
    { ...cell('async/feathers', feathersProgram(timing(options))), heat: 'time' },
    ...Object.entries(shapes).flatMap(([shapeName, shape]) =>
      Object.entries(tools).map(([toolName, tool]) => ({
        ...cell(`${shapeName}/${toolName}`, program(tool, shape, timing(options))),
        heat: 'time',
      })),
    ),
    ...settings.flatMap((tool) =>
      callCounts(options).map((calls) =>
        cell(`memory/${tool}/${calls}`, memoryProgram(calls, tool === 'tracer'), STEADY_HEAP),
      ),
    ),
  ],

  report(figure, options) {
    const peer = figure('async/feathers', 'ns')
    const header = [
      'In use',
      ...Object.values(shapes).map(({ title }) => title),
      'Async ÷ Feathers',
    ]
    const rows = Object.entries(tools).map(([tool, { title }]) => [
      title,
      ...Object.keys(shapes).map((shape) => figure(`${shape}/${tool}`, 'ns')),
      figure(`async/${tool}`, 'ns') / peer,
    ])
    const [few, many] = callCounts(options)
    const kilobytes = (tool: string, calls: number): number =>
      figure(`memory/${tool}/${calls}`, 'bytes') / 1000
    const target = (what: string, value: number, limit: number): Target => ({
      what,
      goal: `at most ${limit}`,
      value,
      limit,
      shown: number(value),
    })

    return {
      markdown: [
        'Nanoseconds for one call with a guard, a before listener that changes the argument, and an ' +
          'after listener. The argument has four fields. In the third case, one of them holds 100 ' +
          'rows of five fields, which the [tracer](../docs/debugging.md) compares around every step unless ' +
          '`changes` is off. The last column divides the async time by that of the same call and ' +
          `listeners under @feathersjs/hooks, untraced, which took ${number(peer)} ns.`,
        table(header, rows),
        '[Spans](../docs/spans.md) go through the OpenTelemetry SDK and its AsyncLocalStorage context ' +
          'manager to a processor that only counts them, so the cost of exporting is not included.',
        'Kilobytes of heap that the tracer holds, when one call in ten fails and one in ten never ends:',
        table(
          ['In use', `After ${number(few)} calls`, `After ${number(many)} calls`],
          settings.map((tool) => [tools[tool].title, kilobytes(tool, few), kilobytes(tool, many)]),
        ),
      ].join('\n\n'),
      targets: [
        ...settings.map((tool) =>
          target(
            `${tools[tool].title}: a call ÷ @feathersjs/hooks`,
            figure(`async/${tool}`, 'ns') / peer,
            LIMITS[tool],
          ),
        ),
        target(
          `The tracer's heap after ${number(many)} calls ÷ after ${number(few)}, with hung calls`,
          kilobytes('production', many) / kilobytes('production', few),
          1.1,
        ),
      ],
    }
  },
}

import { timedCell, titleOf } from '../calls/program.ts'
import { runInProcess } from '../harness/process.ts'
import type { Figure, Options, Suite, Target } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { describeTiming, timing } from '../harness/timing.ts'
import { worst } from '../harness/worst.ts'
import { coldCases, eventCases, featureCases, type Case } from './cases.ts'
import { coldProgram, SPANS } from './cold.ts'
import { eventSides } from './events.ts'

const coldProcesses = ({ quick }: Options): number => (quick ? 1 : 5)

function ratio(figure: Figure, { name }: Case, side: string, key = 'ns'): number {
  return figure(`${name}/hookline`, key) / figure(`${name}/${side}`, key)
}

function targets(figure: Figure): Target[] {
  const built = featureCases.filter(({ feature }) => feature === 'container')
  const against = (
    side: string,
    limit: number,
    cases: Case[],
    title: (it: Case) => string,
  ): Omit<Target, 'what'> => ({
    goal: `at most ${limit}`,
    limit,
    ...worst(cases.map((it) => [title(it), ratio(figure, it, side)])),
  })
  const callTitle = (it: Case): string => titleOf(it.app)
  const inMode = (cases: Case[], isSync: boolean): Case[] =>
    cases.filter(({ app }) => app.methods > 1 && isSync === (app.mode === 'sync'))
  const around = featureCases.filter(({ feature }) => feature === 'around')
  return [
    {
      what: 'One around listener against a before and an after listener of tapable',
      ...against('tapable', 1, inMode(around, true), callTitle),
    },
    {
      what: 'One async around listener against @feathersjs/hooks',
      ...against('feathers', 0.6, inMode(around, false), callTitle),
    },
    {
      what: 'Custom events against tapable, worst cell of 64 events',
      ...against('tapable', 1, inMode(eventCases, true), eventTitle),
    },
    {
      what: 'Async custom events against tapable, worst cell of 64 events',
      ...against('tapable', 1.3, inMode(eventCases, false), eventTitle),
    },
    {
      what: 'Container services and listeners against tapable, worst cell',
      ...against('tapable', 1, built, callTitle),
    },
    ...SPANS.map((calls) => ({
      what: `The first ${number(calls)} calls against the loop, worst cell`,
      goal: 'at most 2',
      limit: 2,
      ...worst(
        coldCases.map((it) => [titleOf(it.app), ratio(figure, it, 'loop', `first${calls}`)]),
      ),
    })),
  ]
}

function eventTitle({ app: { mode, methods, listeners } }: Case): string {
  const kind = mode === 'sync' ? 'listener' : 'async listener'
  return `${methods} event${methods > 1 ? 's' : ''}, ${listeners} ${kind}${listeners > 1 ? 's' : ''}`
}

export const features: Suite = {
  name: 'features',
  title: 'Features',

  cells: (options) => [
    ...[...featureCases, ...eventCases].flatMap(({ name, app, sides }) =>
      sides.map((side) => timedCell('features', `${name}/${side.name}`, app, side, options)),
    ),
    ...coldCases.flatMap(({ name, app, sides }) =>
      sides.map((side) => ({
        name: `${name}/${side.name}`,
        run: () =>
          runInProcess(`features/${name}/${side.name}`, coldProgram(app, side), {
            processes: coldProcesses(options),
          }),
      })),
    ),
  ],

  report(figure, options) {
    const times = ({ name }: Case, sides: string[], key = 'ns'): number[] =>
      sides.map((side) => figure(`${name}/${side}`, key))
    const featureRows = featureCases.map((it) => [
      it.feature,
      titleOf(it.app),
      ...times(it, ['hookline', 'tapable', 'feathers']),
      ratio(figure, it, 'tapable'),
    ])
    const eventNames = eventSides.map(({ name }) => name)
    const eventRows = eventCases.map((it) => [eventTitle(it), ...times(it, eventNames)])
    const coldRows = SPANS.flatMap((calls) =>
      coldCases.map((it) => [
        `first ${number(calls)}`,
        titleOf(it.app),
        ...times(it, ['hookline', 'loop', 'tapable'], `first${calls}`),
        ratio(figure, it, 'loop', `first${calls}`),
      ]),
    )

    return {
      targets: targets(figure),
      markdown: `
Nanoseconds a call, in the application of [Calls](#calls): ${describeTiming(timing(options))}.

${table(['Feature', 'Cell', 'Hookline', 'tapable', '@feathersjs/hooks', '÷ tapable'], featureRows)}

| Feature | Hookline | tapable |
| --- | --- | --- |
| attached | The instances are attached to a dispatcher that lists them in \`services\`. | Its usual hooks. |
| container | tsyringe builds the services, and the listener classes with their \`@On\` methods, as in the example. | Its usual hooks, with no container. |
| wildcard | One listener on \`before:service.*\` and one on \`after:service.*\`. | The same listeners on each method. |
| when | Each listener has a \`when\` that passes odd numbers. | The test is inside the listener. |
| around | One around listener changes the argument and the result, as does one middleware of @feathersjs/hooks. | A before and an after listener. |

### Custom events

Nanoseconds for a method that emits one event, whose listeners change the payload. Hookline uses
\`dispatch\`, or \`dispatchAsync\` for async listeners. The bare \`Map\` holds one function for each name
and calls it with an event, which is the least that a dispatcher can do.

${table(['Cell', ...eventSides.map(({ title }) => title)], eventRows)}

### Cold calls

Nanoseconds a call over each method's first calls in a new process, with no warm-up${options.quick ? '' : `: the median of ${coldProcesses(options)} processes`}.
A hook point is compiled at its 1,000th call, so the longer span includes compiling. The loop is
\`new EventDispatcher({ compile: false })\`.

${table(['Calls', 'Cell', 'Hookline', 'The loop', 'tapable', '÷ the loop'], coldRows)}`,
    }
  },
}

import { timedCell } from '../calls/program.ts'
import { origin } from '../harness/page.ts'
import type { Suite } from '../harness/suite.ts'
import { table } from '../harness/table.ts'
import { describeTiming, timing } from '../harness/timing.ts'
import { app, sides } from './sides.ts'

export const typical: Suite = {
  name: 'typical',
  title: 'A typical call',

  cells: (options) => sides.map((side) => timedCell('typical', side.name, app, side, options, 3)),

  report: (figure, options) => ({
    excerpts: {
      machine: origin(options),
      typical: table(
        sides.map(({ title }) => title),
        [sides.map(({ name }) => figure(name, 'ns'))],
      ),
    },
    markdown: `
[The figures](../docs/performance.md#a-typical-call) are for ${app.methods} async methods, each with an async around listener, two
guards that resolve the user from the request's tsyringe container, and three methods of listener classes.
Each figure is ${describeTiming(timing(options))}, and then the median of three processes.

Every side runs inside an AsyncLocalStorage, which on Node 20 makes each promise several times slower. One
scope serves many calls, so the cost of making a child container is not included. tapable and hookable have no
around hook, so on those sides, as by hand, the method passes the rest of the call to a wrapping function.
On every side, the guards and the three listeners are synchronous. Each library runs them through its async
hooks all the same, because the listeners of an async method may be async.`,
  }),
}

import { fileURLToPath } from 'node:url'
import { runInProcess } from '../harness/process.ts'
import type { Options, Suite, Target } from '../harness/suite.ts'
import { number, table } from '../harness/table.ts'
import { servers, shared } from './servers.ts'

const CONNECTIONS = 50
const headers = { authorization: 'Bearer ada', 'content-type': 'application/json' }
const requests = {
  get: { method: 'GET', path: '/songs/7', expectBody: '{"id":7,"title":"Song 7","by":"Ada"}' },
  create: {
    method: 'POST',
    path: '/songs',
    body: '{"title":"Solace"}',
    expectBody: '{"id":100,"title":"Solace","by":"Ada"}',
  },
}

const roundsOf = ({ quick }: Options) =>
  quick ? { warmUp: 1, rounds: 3 } : { warmUp: 3, rounds: 15 }

function program(server: string, request: object, options: Options): string {
  const { warmUp, rounds } = roundsOf(options)
  const load = { ...request, headers, connections: CONNECTIONS, duration: 1, sampleInt: 100 }
  return `
import { fork } from 'node:child_process'
import { once } from 'node:events'
${shared}${server}

if (!server.listening) await once(server, 'listening')
const { path, ...load } = ${JSON.stringify(load)}
const client = fork(${JSON.stringify(fileURLToPath(new URL('load.js', import.meta.url)))})
const rates = []
const costs = []
for (let round = -${warmUp}; round < ${rounds}; round++) {
  measure.passTurn()
  const start = { cpu: process.cpuUsage(), served }
  client.send({ ...load, url: 'http://127.0.0.1:' + server.address().port + path })
  const [{ total, duration, wrong }] = await once(client, 'message')
  const { user, system } = process.cpuUsage(start.cpu)
  if (wrong > 0 || total === 0 || served - start.served < total) throw new Error('Wrong answers.')
  if (round < 0) continue
  rates.push(total / duration)
  costs.push((user + system) / (served - start.served))
}
client.disconnect()
server.close().closeAllConnections()
measure.report({ rate: measure.median(rates), cpu: measure.median(costs) })`
}

export const rest: Suite = {
  name: 'rest',
  title: 'REST',

  cells: (options) =>
    Object.entries(requests).flatMap(([kind, request]) =>
      Object.entries(servers).map(([side, { source }]) => {
        const name = `${kind}/${side}`
        const run = () => runInProcess(`rest/${name}`, program(source, request, options))
        return { name, heat: kind, run }
      }),
    ),

  report(figure, options) {
    const kinds = Object.keys(requests)
    const { warmUp, rounds } = roundsOf(options)
    const rows = Object.entries(servers).map(([side, { title }]) => [
      title,
      ...['rate', 'cpu'].flatMap((key) => kinds.map((kind) => figure(`${kind}/${side}`, key))),
    ])

    function against(side: string, name: string, least: number): Target {
      const ratio = Math.min(
        ...kinds.map((it) => figure(`${it}/hookline`, 'rate') / figure(`${it}/${side}`, 'rate')),
      )
      // The page's ratios are lower when better, so a rate is stated as a time.
      return {
        what: `Time for a request under load, against ${name}: the worse of GET and POST`,
        goal: `at most ${number(1 / least)}, or ${least} of its rate`,
        value: 1 / ratio,
        limit: 1 / least,
        shown: number(1 / ratio),
      }
    }

    return {
      markdown: [
        'A [resource](../docs/rest.md) with three before hooks, one of them async, and two after hooks. ' +
          `autocannon keeps ${CONNECTIONS} connections busy from a second process and checks every ` +
          `answer. The servers take turns, a second at a time. Each figure is the median of ${rounds} ` +
          `such rounds, after ${warmUp} to warm up.`,
        table(
          ['Server', 'GET a second', 'POST a second', 'GET, µs of CPU', 'POST, µs of CPU'],
          rows,
        ),
        "The last two columns are the server's processor time for a request, which still tells " +
          'servers apart where autocannon is the slower process. Hookline does more than bare Hono. ' +
          'It keeps the request in an AsyncLocalStorage, and the AsyncLocalStorage row shows what that ' +
          "alone costs. For a POST, Hookline also checks the origin and the body's size, type and nesting, " +
          "reads the body's exact bytes, and sends a Location, which the row with Hookline's checks adds.",
      ].join('\n\n'),
      targets: [against('hono', 'bare Hono', 0.85), against('feathers', 'Feathers on Koa', 1)],
    }
  },
}

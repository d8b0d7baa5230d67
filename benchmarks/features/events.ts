/** Custom events: each method emits one, whose listeners change its payload. */
import { application, apply, type Application, type Shape } from '../calls/application.ts'
import { eachListener } from '../calls/hookline.ts'
import {
  byHand,
  callHook,
  emitters,
  tapable,
  tapableWith,
  wrappingClasses,
  type Emitter,
} from '../calls/peers.ts'
import type { Side } from '../calls/program.ts'

/** An event's listeners are the application's before listeners. It has no after listeners. */
export function eventApplication(shape: Shape): Application {
  const app = application(shape)
  for (const point of app.points) point.after = []
  return app
}

type Api = Pick<Emitter, 'imports' | 'create' | 'on' | 'emit'>

/** `subject` is where a listener finds the payload's value, in its parameter `event`. */
function emitting(app: Application, { imports, create, on, emit }: Api, subject: string): string {
  return `${imports}
const emitter = ${create}
${wrappingClasses(app, ({ service, name }) => [
  'const payload = { value: input }',
  `${app.await}emitter.${emit}('${service}.${name}', payload)`,
  `return ${app.await}${name}Body(payload.value)`,
])}
${eachListener(
  app.points,
  ({ service, name }, _phase, step) =>
    `emitter.${on}('${service}.${name}', ${app.asyncListener}(event) => { ${subject} = ${apply(step, subject)} })`,
)}`
}

/** The least that can find a listener by name: it serves one listener, and has no other feature. */
const bareMap: Api = {
  imports: '',
  create: `new (class extends Map {
  emit(name, payload) { this.get(name)({ payload }) }
})()`,
  on: 'set',
  emit: 'emit',
}

export const eventSides: Side[] = [
  {
    name: 'hookline',
    title: 'Hookline',
    source(app) {
      const imports = `import { EventDispatcher } from 'hookline'`
      const emit = app.async ? 'dispatchAsync' : 'dispatch'
      const api = { imports, create: 'new EventDispatcher()', on: 'on', emit }
      return emitting(app, api, 'event.payload.value')
    },
  },
  byHand,
  {
    ...tapable,
    source: (app) =>
      tapableWith(app, ({ name }) => [
        callHook(app, `before_${name}`, 'input'),
        `return ${app.await}${name}Body(input)`,
      ]),
  },
  {
    name: 'map',
    title: 'A bare `Map`',
    supports: ({ mode, listeners }) => mode === 'sync' && listeners === 1,
    source: (app) => emitting(app, bareMap, 'event.payload.value'),
  },
  ...emitters.map((emitter): Side => ({
    ...emitter,
    supports: ({ mode }) => mode === 'sync' || !!emitter.awaits,
    source: (app) => emitting(app, emitter, 'event.value'),
  })),
]

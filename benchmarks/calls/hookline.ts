/** Hookline's side, in parts that the other suites recombine. */
import { apply, lines, type Application, type Method, type Step } from './application.ts'
import type { Side } from './program.ts'

/** The services as classes that know nothing of hooks. */
export function plainClasses(app: Application): string {
  const method = ({ name, body }: Method): string =>
    `  ${app.async}${name}(input) { return ${apply(body, 'input')} }`
  return lines(app.services, (it) => `class ${it.className} {\n${lines(it.methods, method)}\n}`)
}

export function hookableClasses(app: Application, options = '{}'): string {
  return `${plainClasses(app)}
${lines(app.services, (it) => `Hookable('${it.name}', ${options})(${it.className})`)}`
}

export function instances(app: Application, create = (type: string) => `new ${type}()`): string {
  return lines(app.services, ({ name, className }) => `const ${name} = ${create(className)}`)
}

/** What the listeners of each phase change. */
export const subjects = { before: 'event.args[0]', after: 'event.result' }

export type Phase = keyof typeof subjects

export function change(phase: Phase, step: Step): string {
  return `${subjects[phase]} = ${apply(step, subjects[phase])}`
}

/** A line for each listener of some methods. */
export function eachListener(
  methods: Method[],
  line: (method: Method, phase: Phase, step: Step) => string,
): string {
  const phases = ['before', 'after'] as const
  return methods
    .flatMap((it) => phases.flatMap((phase) => it[phase].map((step) => line(it, phase, step))))
    .join('\n')
}

export function listeners(app: Application): string {
  return eachListener(
    app.points,
    ({ service, name }, phase, step) =>
      `dispatcher.on('${phase}:${service}.${name}', ${app.asyncListener}(event) => { ${change(phase, step)} })`,
  )
}

export const hookline: Side = {
  name: 'hookline',
  title: 'Hookline',
  source: (app) => `import { dispatcher, Hookable } from 'hookline'
${hookableClasses(app)}
${instances(app)}
${listeners(app)}`,
}

/** Shows what V8's limits on inlining cost a long call. No application would set these flags. */
export const inlined: Side = {
  ...hookline,
  name: 'inlined',
  flags: ['--max-inlined-bytecode-size=2000', '--max-inlined-bytecode-size-cumulative=2000'],
}

export const loop: Side = {
  name: 'loop',
  title: 'Hookline’s loop',
  brief: true,
  source: (app) => `import { EventDispatcher, Hookable } from 'hookline'
const dispatcher = new EventDispatcher({ compile: false })
${hookableClasses(app, '{ dispatcher }')}
${instances(app)}
${listeners(app)}`,
}

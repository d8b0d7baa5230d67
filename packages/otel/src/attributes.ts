import type { AnyEvent, ListenerInfo } from '@hookline/core'
import { SpanStatusCode, type Attributes, type Span } from '@opentelemetry/api'

export function callAttributes(event: AnyEvent): Attributes {
  return 'phase' in event
    ? { 'hookline.service': event.service, 'hookline.method': event.method }
    : { 'hookline.event': event.name }
}

export const phaseOfStep = (event: AnyEvent): string => ('phase' in event ? event.phase : 'on')

export function listenerAttributes(event: AnyEvent, listener: ListenerInfo): Attributes {
  const [, file, line, column] = /^(.+):(\d+):(\d+)$/.exec(listener.source) ?? []
  return {
    'hookline.event': event.name,
    'hookline.listener.name': listener.name,
    'hookline.listener.pattern': listener.event,
    'hookline.listener.priority': listener.priority,
    'hookline.listener.guard': listener.guard,
    'hookline.listener.background': listener.background,
    ...(file && {
      'code.file.path': file,
      'code.line.number': Number(line),
      'code.column.number': Number(column),
    }),
  }
}

export function markFailed(span: Span, type: string, message?: string): void {
  span.setAttribute('error.type', type)
  span.setStatus({ code: SpanStatusCode.ERROR, message })
}

/** Without `details` only the kind of error leaves, since a message can quote values. */
export function recordError(span: Span, thrown: unknown, details: boolean): void {
  const isError = thrown instanceof Error
  const text = isError ? thrown.message : typeof thrown === 'string' ? thrown : undefined
  const message = details ? text : undefined
  const stack = details && isError ? thrown.stack : undefined
  span.recordException({ name: nameOf(thrown), message, stack })
  markFailed(span, errorTypeOf(thrown), message)
}

export function errorTypeOf(thrown: unknown): string {
  const code = thrown instanceof Error && 'code' in thrown && thrown.code
  return (typeof code === 'string' && code) || nameOf(thrown)
}

function nameOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return typeof thrown
  // Many subclasses do not set `name`.
  return (thrown.name === 'Error' && thrown.constructor.name) || thrown.name
}

/**
 * The tracer, the debug endpoint and the inspector.
 *
 * @module
 */

export { createDebugHandler, type DebugHandlerOptions } from './endpoint/handler.ts'
export { createTracer, type Tracer } from './tracer/tracer.ts'
export type { TracerOptions } from './tracer/options.ts'
export type {
  CalledListener,
  TracedCall,
  TracedChange,
  TracedError,
  TracedListener,
  TracedStep,
  TracedValue,
} from '@hookline/debug-protocol'

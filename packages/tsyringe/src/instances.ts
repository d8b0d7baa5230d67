import { HooklineError } from '@hookline/core'
import { processWide } from '@hookline/internal'
import type { DependencyContainer } from 'tsyringe'

/** A class that a container can build. */
export type Injectable = new (...dependencies: never[]) => object

/** Where a container keeps its one instance of a listener class, whatever the lifecycle. */
interface Slot {
  instance: object | undefined
  /** The same, once it is known to serve every scope. */
  readonly shared?: object
  /** Whether each scope has an instance of its own, once that is known. */
  isPerScope?: boolean
  isBuilding: boolean
}

const slots = processWide(
  'tsyringe slots',
  () => new WeakMap<DependencyContainer, Map<Injectable, Slot>>(),
)

export function slotOf(container: DependencyContainer, Class: Injectable): Slot {
  let byClass = slots.get(container)
  if (!byClass) slots.set(container, (byClass = new Map()))
  let slot = byClass.get(Class)
  if (!slot) byClass.set(Class, (slot = { instance: undefined, isBuilding: false }))
  return slot
}

/** The instance in a slot, which is built if there is none yet. */
export function fill(slot: Slot, Class: Injectable, build: () => object): object {
  if (slot.instance) return slot.instance
  if (slot.isBuilding) {
    throw new HooklineError(
      'CIRCULAR_LISTENER',
      `Building the listener class ${Class.name} emitted an event that it listens to. ` +
        'Move that call out of its constructor and the constructors of its dependencies.',
    )
  }
  slot.isBuilding = true
  try {
    return (slot.instance = build())
  } finally {
    slot.isBuilding = false
  }
}

/** V8 takes a prototype's property for a constant, so a hot call need not look the instance up. */
export function share(slot: Slot): void {
  Object.setPrototypeOf(slot, { shared: slot.instance })
}

export function forgetListenerInstances(container: DependencyContainer): void {
  for (const slot of slots.get(container)?.values() ?? []) {
    slot.instance = slot.isPerScope = undefined
    if (slot.shared) share(slot)
  }
}

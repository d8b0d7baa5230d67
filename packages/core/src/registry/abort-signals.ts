// Each signal gets one abort listener however many it removes, since Node warns of a leak at eleven.

interface Removable {
  remove(): void
}

const bySignal = new WeakMap<AbortSignal, Set<Removable>>()

function onAbort(this: AbortSignal): void {
  for (const registration of bySignal.get(this) ?? []) registration.remove()
}

export function removeOnAbort(signal: AbortSignal, registration: Removable): void {
  const registrations = bySignal.get(signal) ?? new Set()
  if (registrations.size === 0) signal.addEventListener('abort', onAbort)
  bySignal.set(signal, registrations.add(registration))
}

export function forgetSignal(signal: AbortSignal, registration: Removable): void {
  const registrations = bySignal.get(signal)
  registrations?.delete(registration)
  if (!registrations?.size) signal.removeEventListener('abort', onAbort)
}

// Each signal gets one abort listener however many it removes, since Node warns of a leak at eleven.

interface Removable {
  remove(): void
}

const bySignal = new WeakMap<AbortSignal, [Set<Removable>, onAbort: () => void]>()

export function removeOnAbort(signal: AbortSignal, registration: Removable): void {
  const known = bySignal.get(signal)
  if (known) return void known[0].add(registration)
  const registrations = new Set([registration])
  // It is a closure because not every signal passes itself as `this`.
  const onAbort = (): void => registrations.forEach((it) => it.remove())
  bySignal.set(signal, [registrations, onAbort])
  signal.addEventListener('abort', onAbort)
}

export function forgetSignal(signal: AbortSignal, registration: Removable): void {
  const known = bySignal.get(signal)
  if (!known?.[0].delete(registration) || known[0].size > 0) return
  bySignal.delete(signal)
  signal.removeEventListener('abort', known[1])
}

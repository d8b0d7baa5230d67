/** `pid@host#tag`. The random tag tells restarts and threads apart, which can share the rest. */
export function nameProcess(): string {
  const host = hostName().replace(/[^\w.-]/g, '_')
  return `${globalThis.process?.pid ?? 0}@${host}#${crypto.randomUUID().slice(0, 4)}`
}

/** Not every runtime has `node:os`, and a sandbox may refuse to tell. */
function hostName(): string {
  try {
    return process.getBuiltinModule('node:os').hostname() || 'unknown'
  } catch {
    return 'unknown'
  }
}

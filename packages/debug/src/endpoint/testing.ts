import { EventDispatcher, Hookable } from '@hookline/core'

export const token = 'a-token-for-tests'

/** A dispatcher that knows `users.create`, `users.count` and `mail.send`. */
export function createApplication() {
  const dispatcher = new EventDispatcher()
  dispatcher.hook('mail.send', async () => {})
  class Users {
    async create() {}
    count() {}
  }
  Hookable('users', { dispatcher })(Users)
  return { dispatcher, users: new Users() }
}

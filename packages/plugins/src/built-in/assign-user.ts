import { accessPlugin } from './access.ts'
import { rewriteBody, userIdOf } from './ownership.ts'
import { ownership } from './config-fields.ts'

export const assignUser = accessPlugin({
  about: {
    id: 'hookline/assign-user',
    name: 'Assign the user to a field',
    description: "Writes the user's id into a field of the body, over what the client sent.",
    config: ownership,
    points: ['*.create', '*.update', '*.post', '*.put', '*.patch'],
  },
  check(context, config) {
    const id = userIdOf(context, config)
    rewriteBody(context, config.field, (item) => ({ ...item, [config.field]: id }))
  },
})

/** Makes the reference read as users write: entries by their import, and decorators with a plain `@`. */
import { Converter, ReflectionKind } from 'typedoc'
import { entries } from './project.js'

/** @param {import('typedoc').Application} app */
export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
      const entry = entries.find(({ source }) => source === `packages/${module.name}/index.ts`)
      if (entry) module.name = entry.specifier
    }
    // The source escapes a decorator in an example, because editors would take it for a tag.
    for (const { comment } of Object.values(project.reflections)) {
      for (const part of comment?.blockTags.flatMap(({ content }) => content) ?? []) {
        part.text = part.text.replaceAll('\\@', '@')
      }
    }
  })
}

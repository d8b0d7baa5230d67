// ESLint takes the nearest configuration. Released programs are never edited, so no rule may ask for it.
export default [{ ignores: ['*/'] }]

"""The pages: routes, forms and sign-in. They keep no store and no rule."""

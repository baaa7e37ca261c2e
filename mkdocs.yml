site_name: DRAMA Explorer
strict: true
# So that site/index.html opens from the disk.
use_directory_urls: false

theme:
  name: material
  # The default fonts come from Google.
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

nav:
  - Home: index.md
  - tutorial.md
  - Guides:
      - guides/installing.md
      - guides/teaching.md
      - guides/hosting.md
      - guides/backtesting.md
      - guides/routing.md
      - guides/python.md
      - guides/policy.md
      - guides/batch.md
  - Reference:
      - reference/app.md
      - reference/input.md
      - reference/places.md
      - reference/api.md
  - Background:
      - background/problem.md
      - background/methods.md
      - background/theory.md
      - benchmarks.md
      - architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

hooks: [scripts/docs_hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            # The methods and properties to show. The others serve the library itself.
            filters:
              - ^(act|cutoff|threshold)$
              - ^(quantile|cdf|mean|low|high|epsilon0|delta)$
              - ^(regret|margin|paths|questions|cost)$
              - ^(summary|levers|suggestion|against|costs)$
            merge_init_into_class: true
            heading_level: 3
            separate_signature: true
            line_length: 80
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

site_name: vales
site_dir: build/site
strict: true
use_directory_urls: false # so that the built files open without a server
hooks: [docs/sources.py, docs/declarations.py]
exclude_docs: |
  *.py
  __pycache__/
theme:
  name: material
  font: false # load nothing from other hosts
  features: [navigation.tabs, toc.integrate, content.code.copy]
extra_css: [site.css]
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/api]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_if_no_docstring: false
            separate_signature: true
            merge_init_into_class: true
            docstring_options: { warnings: false } # a part may describe the parameters of its base
            extensions: [docs/signatures.py]
nav:
  - index.md
  - tutorial/first-steps.md
  - How-to guides:
      - how-to/solving.md
      - how-to/composing.md
      - how-to/history.md
      - how-to/printing.md
      - how-to/comparing.md
      - how-to/tuning.md
      - how-to/designing.md
      - how-to/checkpoints.md
      - how-to/parallel.md
      - how-to/cost-function.md
      - how-to/derived-deltas.md
      - how-to/constraints.md
      - how-to/delta-function.md
      - how-to/real-vectors.md
      - how-to/mixed-variables.md
      - how-to/several-objectives.md
      - how-to/own-solution.md
      - how-to/rebuilding.md
      - how-to/routing.md
      - how-to/setup-times.md
      - how-to/own-hook.md
      - how-to/checking.md
      - how-to/guided-local-search.md
      - how-to/development.md
  - Ideas:
      - ideas/template.md
      - ideas/derivation.md
      - ideas/glossary.md
      - ideas/code-map.md
  - Reference:
      - reference/algorithms.md
      - reference/declarations.md
      - reference/problems.md
      - reference/bisection.md
      - reference/coloring.md
      - reference/sat.md
      - reference/bit-strings.md
      - reference/shops.md
      - reference/files.md
      - reference/compatibility.md
      - reference/api/template.md
      - reference/api/hooks.md
      - reference/api/testing.md
      - reference/api/toolkit.md
      - reference/api/instantiations.md
      - reference/api/problems.md
      - reference/api/workbench.md
  - Evidence:
      - evidence/benchmarks.md
      - evidence/routing.md
      - evidence/shops.md
      - evidence/fronts.md
      - evidence/tuning.md
      - evidence/reproducing.md
      - evidence/martin-otto.md
      - evidence/voudouris-tsang.md
      - evidence/dasdan.md
      - evidence/greene.md

site_name: polystate
site_description: Exact reliability of multi-state systems
site_dir: build/site
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
hooks: [scripts/manual.py]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [scripts/manual.py]
            filters: ["!^_", "!^(view|words|worded|template|at|has_sites)$"]
            inherited_members: true
            show_bases: false
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - install.md
  - tutorial.md
  - Describe:
      - model-file.md
      - spreadsheets.md
      - networks.md
      - connectivity.md
      - delivery.md
      - fault-trees.md
      - changing-demand.md
      - maintenance.md
  - Ask:
      - analysis.md
      - design.md
      - report.md
      - formulas.md
      - papers.md
      - large-models.md
  - Look up:
      - command-line.md
      - python.md
      - reference.md
      - glossary.md
  - Inside:
      - methods.md
      - benchmarks.md
      - architecture.md

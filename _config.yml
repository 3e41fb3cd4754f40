# `epibook build` executes the chapters with papermill, then renders a staged copy with this file.
title: epibook
author: the epibook contributors
copyright: "2026"
only_build_toc_files: true
execute:
  execute_notebooks: "off"
parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist]
bibtex_bibfiles: [references.bib]
sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon]
  config:
    mathjax_path: mathjax/tex-chtml.js  # copied in after the build
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    myst_heading_anchors: 3
    smartquotes: false  # names from users' files must show as typed
    nb_output_stderr: warn
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_copy_source: false  # each page links to its executed notebook
    html_use_index: false
    default_role: code
    copybutton_prompt_text: '>>> |\.\.\. |\$ '  # copy what is typed, without prompts or output
    copybutton_prompt_is_regexp: true
    add_module_names: false
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none  # array types expand into lines of noise
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    nitpick_ignore_regex: [["py:.*", ".*"]]  # other libraries' types have no page to link to
    html_theme_options:
      navbar_persistent: []  # else a second search box tops every page
      use_download_button: false

title: BOP-Elites
author: the bopelites contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "build"]

html:
  favicon: book/_static/icon.svg

execute:
  execute_notebooks: force # a cache would not notice a change to the library
  timeout: 900
  stderr_output: show

parse:
  myst_enable_extensions: [dollarmath]

launch_buttons:
  binderhub_url: "" # offers.py sets it, when the repository's address is known

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_reredirects
  local_extensions:
    api_page: book/_ext
    commentary: book/_ext
    live_figures: book/_ext
    moved_anchors: book/_ext
    numbering: book/_ext
    offers: book/_ext
    parallel_reading: book/_ext
    previews: book/_ext
    runnable: book/_ext
    scriptless: book/_ext
    theme_changes: book/_ext
  config:
    html_static_path: [book/_static]
    nb_ipywidgets_js: {} # the built figures need no widget scripts, which would come from outside
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    mathjax3_config:
      chtml: { displayAlign: left } # centring keeps room for the number on both sides
    myst_heading_anchors: 3
    autodoc_member_order: groupwise
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_use_ivar: true
    default_role: code
    redirects: # addresses that pages once had
      book/08-maps: 10-maps.html
      book/09-illumination: 11-illumination.html
      book/10-noise-batches-failures: 12-batches-failures.html
      book/11-aerofoils: 14-aerofoils.html
      book/12-models: 16-constraints.html
      book/13-limits: 19-limits.html
      book/14-limits: 19-limits.html
      book/16-limits: 19-limits.html
      book/11-noise-batches-failures: 12-batches-failures.html
      book/12-aerofoils: 14-aerofoils.html
      book/13-models: 16-constraints.html
      book/14-outputs: 15-outputs.html
      book/15-campaign: how-to/lab.html
      book/16-results: 17-results.html
      book/17-limits: 19-limits.html
      book/03-problems: 04-problems.html
      book/04-expected-improvement: 05-expected-improvement.html
      book/05-ejie: 06-ejie.html
      book/06-algorithm: 07-algorithm.html
      book/07-experiment: 08-experiment.html
      book/08-from-scratch: 09-from-scratch.html
      book/09-maps: 10-maps.html
      book/10-illumination: 11-illumination.html
      book/11-batches-failures: 12-batches-failures.html
      book/12-noise: 13-noise.html
      book/13-aerofoils: 14-aerofoils.html
      book/14-models: 16-constraints.html
      book/16-campaign: how-to/lab.html
      book/18-limits: 19-limits.html
      book/15-models: 16-constraints.html
      book/16-outputs: 15-outputs.html
      book/17-campaign: how-to/lab.html
      book/18-results: 17-results.html
      book/20-constraints: 16-constraints.html
      book/21-family: 18-family.html
    moved_anchors: # places within a page that have moved or been renamed
      book/index:
        bop-elites-the-best-of-every-kind-from-few-trials: "#"
      book/01-quality-diversity:
        how-good-is-a-catalogue: "#how-good-is-an-archive"
      book/02-gaussian-processes:
        two-heights: "#two-values"
        many-heights: "#many-values"
        two-trials-by-hand: "#exercises"
        let-the-data-choose: 03-fitting.html
        the-best-variance: 03-fitting.html#the-best-variance
        how-far-to-trust-the-band: 03-fitting.html#how-far-to-trust-the-interval
        equation-2.7: 03-fitting.html#equation-3.2
        equation-2.8: 03-fitting.html#equation-3.3
        equation-2.9: 03-fitting.html#equation-3.4
      book/04-problems:
        where-the-best-points-are: "#where-the-optima-are"
      book/05-expected-improvement:
        other-acquisition-functions: "#comparing-the-rules"
      book/06-ejie:
        who-is-asking-for-the-trial: "#which-niche-does-the-value-come-from"
        what-does-the-doubt-buy: "#what-does-the-uncertainty-buy"
      book/07-algorithm:
        inside-ask: reference/inside-ask.html
        when-to-stop: "#watch-it-think"
        figure-6.3: "#figure-7.4"
      book/08-experiment:
        is-the-lead-real: "#is-the-advantage-real"
      book/09-from-scratch:
        the-catalogue: "#the-archive"
      book/11-illumination:
        is-the-stated-doubt-honest: "#is-the-uncertainty-honest"
        equation-11.2: "#is-the-uncertainty-honest"
      book/14-aerofoils:
        against-the-alternatives: "#against-a-fixed-plan"
        figure-14.3: "#against-a-fixed-plan"
        figure-12.3: "#against-a-fixed-plan"
      book/15-outputs:
        one-doubt-for-all-sizes: "#one-variance-for-all-sizes"
        bend-the-scale: "#warp-the-scale"
        let-the-data-choose-the-bend: "#let-the-data-choose-the-warp"
      book/16-constraints:
        the-best-model-of-every-size: "#when-each-customer-has-another-limit"
        committees-of-trees: "#when-each-customer-has-another-limit"
        features-that-do-not-wobble: "#when-each-customer-has-another-limit"
        the-archive: "#when-each-customer-has-another-limit"
        the-catalogue: "#when-each-customer-has-another-limit"
        try-it-the-catalogue: "#when-each-customer-has-another-limit"
        the-held-out-test: "#when-each-customer-has-another-limit"
        inputs-that-are-not-dials: 10-maps.html#inputs-that-are-not-dials
        a-mixed-space: 10-maps.html#inputs-that-are-not-dials
        figure-13.1: "#when-each-customer-has-another-limit"
        figure-13.2: 10-maps.html#inputs-that-are-not-dials
        figure-13.3: "#figure-16.5"
        figure-13.4: "#when-each-customer-has-another-limit"
        equation-13.1: 10-maps.html#equation-10.3
        equation-13.2: "#when-each-customer-has-another-limit"
        figure-15.1: "#when-each-customer-has-another-limit"
        figure-15.2: 10-maps.html#inputs-that-are-not-dials
        figure-15.3: "#figure-16.5"
        figure-15.4: "#when-each-customer-has-another-limit"
        equation-15.1: 10-maps.html#equation-10.3
        equation-15.2: "#when-each-customer-has-another-limit"
      book/17-results:
        why-this-point: how-to/questions.html#why-this-point
        is-this-niche-unreachable-or-only-not-found-yet: how-to/questions.html#is-this-niche-unreachable-or-only-not-found-yet
        one-result-that-should-not-be-trusted: how-to/questions.html#does-a-result-look-wrong
        figure-18.6: how-to/questions.html#what-do-the-best-designs-share
        figure-18.7: "#figure-17.6"
        figure-18.8: how-to/questions.html#is-this-niche-unreachable-or-only-not-found-yet
        equation-18.7: how-to/questions.html#is-this-niche-unreachable-or-only-not-found-yet
      book/how-to/lab:
        a-campaign-from-start-to-finish: "#run-a-lab-campaign"
        before-the-first-sample: "#describe-the-problem"
        ask-for-a-batch-and-tell-what-happens: "#without-a-sheet"
        day-1-a-plan-goes-out-and-a-sheet-comes-back: "#send-a-batch-out-as-a-sheet"
        day-2-a-routine: "#make-it-a-routine"
        day-3-the-oven-breaks: "#when-the-equipment-fails"
        what-the-search-did: "#read-the-results"
        the-archive: "#read-the-results"
        the-catalogue: "#read-the-results"
        figure-15.1: "#read-the-results"
        figure-15.2: "#read-the-results"
        figure-17.1: "#read-the-results"
        figure-17.2: "#read-the-results"
      book/reference/departures:
        the-start-and-the-value-of-an-empty-niche: "#the-default-model-and-search"
        the-kernel-and-the-fit: "#the-default-model-and-search"
        when-the-model-is-refitted: "#the-default-model-and-search"
        finding-the-highest-ejie: "#the-default-model-and-search"
        a-long-tail-gets-a-warp: "#outputs-that-misbehave"
        a-penalty-value-counts-as-a-failure: "#outputs-that-misbehave"
        a-jump-gets-a-column: "#outputs-that-misbehave"
        a-pools-uneven-column-is-evened: "#outputs-that-misbehave"
        points-are-repaired-then-filtered: "#constraints-and-classes"
        an-input-that-does-not-apply-rests-at-one-value: "#constraints-and-classes"
        an-outcome-is-one-more-axis-of-the-grid: "#constraints-and-classes"
        a-class-gets-a-classifier: "#constraints-and-classes"
        missed-niches-lose-weight: "#additions-to-ejie"
        boundaries-move-between-the-steps-of-a-whole-number-feature: "#additions-to-ejie"
        an-extra-search-looks-for-empty-niches: "#additions-to-ejie"
        a-search-that-is-lost-spreads-out: "#additions-to-ejie"
        a-huge-pool-is-sampled: "#additions-to-ejie"
        the-sum-is-sparse: "#additions-to-ejie"
        proposals-keep-their-distance: "#additions-to-ejie"
        rounding-is-allowed-for: "#additions-to-ejie"
        failure-has-a-model: "#additions-to-ejie"
        pending-points-are-fantasised: "#additions-to-ejie"
        the-search-and-the-elites-go-by-one-utility: "#noise-and-error-bars"
        a-point-is-pending-at-most-three-times: "#noise-and-error-bars"
        the-noise-has-a-prior-and-repeats-may-share-it: "#noise-and-error-bars"
        without-noise-reported-error-bars-are-calibrated: "#noise-and-error-bars"
    html_context:
      default_mode: auto
    html_theme_options:
      home_page_in_toc: true
      use_download_button: true
      navbar_persistent: [] # the sidebar has a search box already

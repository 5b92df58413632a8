namespace MLNet.NesterovTrainers.Tool;

/// <summary>How the report looks, on a wide screen, on a telephone and on paper.</summary>
internal static class StyleSheet
{
    public const string Rules = """
        * { box-sizing: border-box; print-color-adjust: exact; }
        body {
          max-width: 1160px; margin: 0 auto; padding: 24px 16px 64px;
          font: 16px/1.5 system-ui, "Segoe UI", Roboto, "Noto Sans", Arial, sans-serif;
          color: #1f2933; background: #fff; overflow-wrap: break-word;
        }
        h1 { font-size: 1.8em; line-height: 1.25; margin: 0 0 .4em; }
        h2 { font-size: 1.3em; margin: 2em 0 .5em; padding-top: .8em; border-top: 1px solid #d5dbe1; }
        h3 { font-size: 1.05em; margin: 1.6em 0 .4em; }
        h2, h3 { break-after: avoid; }
        p { max-width: 48em; margin: .6em 0; }
        .small { color: #5f6b77; font-size: .875em; }
        aside { margin: 1.5em 0; padding: 12px 16px; background: #fdf6e7; border-left: 4px solid #b06a00; }
        aside ul { margin: .3em 0 0; padding-left: 1.2em; font-size: .925em; }

        .tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin: 1em 0; }
        .tiles div { padding: 12px 16px; border-radius: 8px; background: #f2f5f8; font-size: .875em; }
        .tiles b { display: block; font-size: 2em; line-height: 1.3; }

        .plots, .beside { display: grid; gap: 28px 44px; margin: 1.2em 0; align-items: start; }
        .plots { grid-template-columns: repeat(auto-fill, minmax(min(310px, 100%), 1fr)); }
        .beside { grid-template-columns: minmax(0, 1fr); }
        @media (min-width: 900px) { .beside { grid-template-columns: 380px minmax(0, 1fr); } }
        figure { margin: 0; min-width: 0; max-width: 440px; break-inside: avoid; }
        figcaption { margin-bottom: 6px; }
        figcaption span { display: block; color: #5f6b77; font-size: .8em; }
        svg { display: block; width: 100%; overflow: visible; }
        polyline { fill: none; stroke-linejoin: round; }

        .scrolls { max-width: 760px; overflow-x: auto; }
        table { width: 100%; border-collapse: collapse; font-size: .875em; font-variant-numeric: tabular-nums; }
        th, td { padding: 5px 8px; text-align: right; border-bottom: 1px solid #e5e9ed; }
        th { color: #5f6b77; font-weight: 600; vertical-align: bottom; }
        td { white-space: nowrap; }
        th bdi, .name bdi { overflow-wrap: anywhere; }
        th bdi { display: inline-block; min-width: 3em; }
        .name { text-align: left; white-space: normal; }
        .name:has(bdi) { min-width: 7em; }
        .marked { background: #fdf6e7; font-weight: 600; }
        .meter { display: inline-block; width: 110px; height: 9px; margin-left: 8px; background: #e5e9ed; }
        .meter i { display: block; height: 100%; background: #2f6dab; }
        .shade { display: block; margin: -4px -7px; padding: 4px 7px; }
        summary { margin: .5em 8px; color: #2f6dab; font-size: .875em; cursor: pointer; }
        @media (max-width: 520px) {
          table { font-size: .78em; }
          th, td { padding: 5px 4px; }
          .shade { margin: -4px -3px; padding: 4px 3px; }
          .meter { display: none; }
          /* The flagged and the missed rows follow from the other columns, so they make room. */
          .thresholds :is(th, td):is(:nth-child(2), :nth-child(5)) { display: none; }
        }
        """;
}

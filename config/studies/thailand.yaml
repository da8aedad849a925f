# Profit against production risk for PV in Thailand, with the assumptions of a master's thesis of
# 2012. The weather and the sites are not the thesis's, so its figures are approached, not repeated.
#   ./run snakemake finance --cores 8 --configfile config/studies/thailand.yaml
# Tables are in USD, and figures in baht. The rate of 31.25 baht to the dollar is h2map's choice:
# multiply any amount by it for the thesis's baht. The thesis has no debt or tax, so its results are
# those of risk.csv and risk.png. Bankability runs on h2map's defaults.
format_version: 1
name: thailand
countries: [THA]
wacc: 0.038
maps: { currency: THB, exchange_rate: 31.25 }

# 5 MW: 228,713,304 baht, 1,919,110 a year, and 5,737,248 for inverters.
costs: { pv: { capex: 1463.7651456, opex: 12.282304, lifetime: 25 } }
finance:
  technologies: [pv]
  pv: { replacement_share: 0.025084890, replacement_years: 5 }
  # 2.7412 baht/kWh and a premium of 8, with 1.5 more in the three southernmost provinces.
  tariffs:
    table: config/studies/thailand-tariffs.csv
    premium_usd_per_mwh: 256
    premium_years: 10

scenarios:
  premium-6.5:
    finance: { tariffs: { premium_usd_per_mwh: 208 } }
  no-premium:
    finance: { tariffs: { premium_usd_per_mwh: 0 } }

  # 3 kW: 839,253 baht, 8,393 a year, and 21,065 for inverters.
  3-kw:
    costs: &small { pv: { capex: 8952.032, opex: 89.525333 } }
    finance: { pv: &small-inverters { replacement_share: 0.025099702 } }
  3-kw-premium-6.5:
    costs: *small
    finance: { pv: *small-inverters, tariffs: { premium_usd_per_mwh: 208 } }
  3-kw-no-premium:
    costs: *small
    finance: { pv: *small-inverters, tariffs: { premium_usd_per_mwh: 0 } }

  # 73 MW: 7,680,000,000 baht, 76,800,000 a year, and 192,768,000 for inverters.
  73-mw:
    costs: &large { pv: { capex: 3366.5753425, opex: 33.665753 } }
    finance: { pv: &large-inverters { replacement_share: 0.0251 } }
  73-mw-premium-6.5:
    costs: *large
    finance: { pv: *large-inverters, tariffs: { premium_usd_per_mwh: 208 } }
  73-mw-no-premium:
    costs: *large
    finance: { pv: *large-inverters, tariffs: { premium_usd_per_mwh: 0 } }

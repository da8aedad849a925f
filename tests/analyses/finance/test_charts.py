import numpy as np
import pandas as pd
from support.finance import power_projects

from h2map.analyses.finance.captions import Captions
from h2map.analyses.finance.charts import policy_chart, risk_chart, sensitivity_chart
from h2map.analyses.registry import load_config
from h2map.config.maps import MapSettings
from h2map.results.store import Results


def test_charts_show_the_tables_in_the_users_currency_and_say_what_is_assumed(tmp_path):
    built = power_projects(tmp_path, load_config({"finance": {"draws": 20}}), [0.15, np.nan, 0.25])
    tables = built.tables()
    results = Results(pd.DataFrame(), "made up", True, "", "WACC", "costs", "flat", 33.33, [], [])
    maps = MapSettings(currency="THB", exchange_rate=30)
    captions = Captions(results, built.notes | {"Land": "No land is excluded."}, maps)
    charts = {"policies": policy_chart, "sensitivity": sensitivity_chart, "risk": risk_chart}
    pages = {name: chart(captions, tables[name]) for name, chart in charts.items()}
    assert all(p.caption.synthetic and "ASSUMED" in p.caption.subtitle for p in pages.values())

    def widths(name):
        return [bar.get_width() for bar in pages[name].figure.axes[0].patches]

    assert widths("policies") == tables["policies"]["bankable_twh"][:4].tolist()
    changes = tables["sensitivity"].query("technology == 'pv'")["median_npv_change_usd_per_kw"]
    assert max(widths("sensitivity")) == 30 * changes.max()
    assert "twelve months" in pages["risk"].figure.axes[0].texts[0].get_text()

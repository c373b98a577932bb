"""How a measured shape was read, fitted and truncated."""

import pandas as pd

from shellcap.study.plan import Plan


def scan_table(plan: Plan) -> pd.DataFrame:
    """A row for each cell that has a measured shape."""
    rows = []
    for name, cell in plan.cells.items():
        imperfection = plan.points[name].imperfection
        if imperfection and imperfection.survey and cell.problem.model.measured:
            scan, found = imperfection.survey.scan, imperfection.survey.on(cell.problem.model)
            series = found.series
            row = {
                "cell": name,
                "scan": scan.name,
                "harmonics": series.harmonics,
                "half_wave": series.half_wave,
            }
            row |= {"share_kept": series.kept, "measured_peak": series.peak}
            row |= {"scale": series.scale_of(cell.problem.model.measured)}
            rows.append(row | {"notes": ". ".join([scan.reading, found.account, *found.doubts])})
    return pd.DataFrame(rows)

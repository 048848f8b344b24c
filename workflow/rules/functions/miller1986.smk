# The functions of ../miller1986.smk.


def miller_results(folder):
    return {
        "series": f"{folder}/stages/series.csv",
        "forecasts": f"{folder}/table-3.csv",
        "correlations": f"{folder}/residual-correlations.csv",
    }

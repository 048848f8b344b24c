# The functions of ../papers.smk.


def figure_files(paper):
    return reported_figures(f"results/papers/{paper}", about(paper)["figures"], about(paper)["name"])


def analyses(paper):
    return [study for study in ANALYSES if study.paper == paper]


def study_keys(study, *keys):
    return {key: DATASETS[study.dataset][key] for key in keys}


def analysis_figures(study):
    return reported_figures(study.folder, study.about["figures"], f"{about(study.paper)['name']} on {study.dataset}")

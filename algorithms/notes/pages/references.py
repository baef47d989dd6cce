"""The publications that notes cite."""

REFERENCES = {
    "billon": "Billon, B. (1969). Étude des crues exceptionnelles du Bas-Mangoky. ORSTOM, Tananarive.",
    "brochard": (
        "Brochard, F. & Monfort, M. (2008). Évaluation des débits caractéristiques sur les bassins versants non "
        "jaugés en Guyane. DIREN Guyane."
    ),
    "guiscafre": (
        "Guiscafré, J. & Moniod, F. Intensités des averses et formes des crues dans une petite région homogène. ORSTOM."
    ),
    "ibiza": (
        "Ibiza, D. (1987). Transfert de surface : étude systématique du temps caractéristique thêta sur des bassins "
        "en zone intertropicale de 2 à 2 000 km². Hydrologie continentale, 2 (2), 101–115."
    ),
    "mouelhi": (
        "Mouelhi, S., Michel, C., Perrin, C. & Andréassian, V. (2006). Stepwise development of a two-parameter monthly "
        "water balance model. Journal of Hydrology, 318, 200–214."
    ),
    "roche": (
        "Roche, M. (1960). Méthode d'estimation des débits d'étiage de faible fréquence : application à une rivière "
        "de Madagascar."
    ),
    "rodier": (
        "Rodier, J. A. (1976). Estimation des débits de crues décennales pour les petits bassins versants forestiers "
        "en Afrique tropicale. Cahiers ORSTOM, série Hydrologie, 13 (4), 243–267."
    ),
    "vuillaume": (
        "Vuillaume, G. (1974). L'abattement des précipitations journalières en Afrique intertropicale. Cahiers ORSTOM, "
        "série Hydrologie, 11 (3)."
    ),
}

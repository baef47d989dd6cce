"""The publications that notes cite."""

REFERENCES = {
    "billon": "Billon, B. (1969). Étude des crues exceptionnelles du Bas-Mangoky. ORSTOM, Tananarive.",
    "brochard": (
        "Brochard, F. & Monfort, M. (2008). Évaluation des débits caractéristiques sur les bassins versants non jaugés "
        "en Guyane. DIREN Guyane."
    ),
    "era5": (
        "Hersbach, H. et al. (2020). The ERA5 global reanalysis. Quarterly Journal of the Royal Meteorological "
        "Society, 146, 1999–2049. The rain maps contain modified Copernicus Climate Change Service information, WMO "
        "normals and CHELSA (Karger et al., 2017)."
    ),
    "fao54": (
        "FAO (1996). Crues et apports : manuel pour l'estimation des crues décennales et des apports annuels pour les "
        "petits bassins versants non jaugés de l'Afrique sahélienne et tropicale sèche. Bulletin FAO d'irrigation et "
        "de drainage, 54. Rome."
    ),
    "fowler": "Fowler, K. et al. (2021). CAMELS-AUS. Earth System Science Data, 13, 3847–3867.",
    "fu": (
        "Fu, B. P. (1981). On the calculation of the evaporation from land surface. Scientia Atmospherica Sinica, 5, "
        "23–31."
    ),
    "fuller": "Fuller, W. E. (1914). Flood flows. Transactions of the ASCE, 77, 564–617.",
    "guiscafre": (
        "Guiscafré, J. & Moniod, F. Intensités des averses et formes des crues dans une petite région homogène. ORSTOM."
    ),
    "ibiza": (
        "Ibiza, D. (1987). Transfert de surface : étude systématique du temps caractéristique thêta sur des bassins en "
        "zone intertropicale de 2 à 2 000 km². Hydrologie continentale, 2 (2), 101–115."
    ),
    "mouelhi": (
        "Mouelhi, S., Michel, C., Perrin, C. & Andréassian, V. (2006). Stepwise development of a two-parameter monthly "
        "water balance model. Journal of Hydrology, 318, 200–214."
    ),
    "oudin": (
        "Oudin, L. et al. (2005). Which potential evapotranspiration input for a lumped rainfall-runoff model? Part 2. "
        "Journal of Hydrology, 303, 290–306."
    ),
    "roche": (
        "Roche, M. (1960). Méthode d'estimation des débits d'étiage de faible fréquence : application à une rivière de "
        "Madagascar."
    ),
    "rodier": (
        "Rodier, J. A. (1976). Estimation des débits de crues décennales pour les petits bassins versants forestiers "
        "en Afrique tropicale. Cahiers ORSTOM, série Hydrologie, 13 (4), 243–267."
    ),
    "souza": "Souza & Reis (2022). Water, 14 (11), 1805. doi:10.3390/w14111805.",
    "vuillaume": (
        "Vuillaume, G. (1974). L'abattement des précipitations journalières en Afrique intertropicale. Cahiers ORSTOM, "
        "série Hydrologie, 11 (3)."
    ),
}

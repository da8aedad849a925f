"""The target `finance`: cash flows and risk of PV and wind projects and of hydrogen plants."""

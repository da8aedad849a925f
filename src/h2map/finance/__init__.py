"""Project finance and risk, for power plants and for hydrogen plants."""

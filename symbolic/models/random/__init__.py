"""Random variables: how they are declared, their partial moments, and facts about general laws."""

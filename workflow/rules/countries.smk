# The UN's rates, as the dataset `un`.

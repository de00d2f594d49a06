enclose_library(parser enclose_model)

diachron_layer(rewrite ACYCLIC
  ORDER plan options planner prepare subplan estimate scope/ inference/ remote/ algebra/ match/ patterns/ pass_through rewrite)

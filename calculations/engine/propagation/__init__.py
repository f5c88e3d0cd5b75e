"""From the inputs' distributions to the result's: to first order, by convolution and by sampling."""

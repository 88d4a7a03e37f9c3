"""The default decoder: the covariance of the channels in each wavelet band, in the log-Euclidean tangent space."""

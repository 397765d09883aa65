"""The filters and tags of the portal's templates."""

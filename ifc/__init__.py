"""IFC entities, their trees and units, and the journal of what has changed."""

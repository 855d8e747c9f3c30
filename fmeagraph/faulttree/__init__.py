"""Boolean fault trees and their exact quantification. Nothing here knows of worksheets."""

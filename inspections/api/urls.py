from rest_framework.routers import SimpleRouter

from inspections.api import assets, entries

router = SimpleRouter()
router.register("assets", assets.Assets)
router.register("lines", assets.Lines)
router.register("entries", entries.Entries)
router.register("signatures", entries.Signatures)
router.register("journals", entries.Journals)
api_patterns = router.urls

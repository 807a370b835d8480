from ncdex_delivery.cli import main

main()
